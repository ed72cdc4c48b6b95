"""Materials: the runs that start before a moment never take more than the supply by then."""

import math
from collections.abc import Sequence

from ..core.goal import SLACK
from ..core.sharing import Limit
from .model import Model
from .variables import JobVariables


def supply(model: Model, material: str, limits: Sequence[Limit], orders: Sequence[JobVariables]) -> None:
    """For each moment at which the supply rises, a binary lets a run start before it, and so take of what is there."""
    for number, (moment, most) in enumerate(limits, 1):
        taken = []
        for order in orders:
            for run, takes in order.job.takes.items():
                quantity = dict(takes).get(material)
                if not quantity or order.heads[run] >= moment - SLACK:
                    continue
                is_early = is_made = order.of_pick(order.job.flow.runs[run].step, lambda option: not option.is_left_out)
                if moment < math.inf:
                    name = (material, number, *order.run_name(run))
                    is_early = model.binary(("early", *name))
                    waits = (moment - order.heads[run]) * (is_made - is_early)
                    model.require(("waits_for_supply", *name), order.starts[run].time >= order.heads[run] + waits)
                taken.append((is_early, quantity))
        model.require(("supply", material, number), model.total(taken) <= most + SLACK)
