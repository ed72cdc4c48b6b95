"""Which technique runs on what, when, and why. The sizes at which that changes are all here.

The main process and one worker are the two cores that a laptop is sure to have. So the workers start first, and the
main process then works through its own techniques, while it takes in what they send. `docs/solver.md` describes each
technique.
"""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import NamedTuple

from .. import accelerators
from .core.goal import SLACK
from .core.instance import Instance
from .stage import Stage
from .techniques import cp_sat, first_plan, lagrangian, local_search, rebuilding
from .techniques.labelling import alone, conflicts, hub_fees, insertion, lns, one_order

FIRST_PLAN = "first_plan"
LABELLING = "labelling"
LNS = "lns"
LOCAL_SEARCH = "local_search"
REBUILDING = "rebuilding"
LAGRANGIAN = "lagrangian"
CP_SAT = "cp_sat"
PULP = "pulp"
SWITCH = "CMSSOS_WITHOUT"
"""Names techniques to leave out, with commas between. The benchmark uses it."""
MODEL_TASK = f"{__package__}.techniques.pulp_model:run_model"

# How crowded an instance is, in disjunctive pairs.
FEW_PAIRS = 150
"""With fewer, the PuLP model is done before any search could start."""
PAIRS_TO_NEGOTIATE = 1000
"""With fewer, the local search or the model finds a plan within tight limits before negotiation could start."""
PAIRS_TO_PRICE = 3000
"""With fewer, the model may soon give a proof, and its own bound is better than the Lagrangian one."""
MOST_PAIRS, MOST_PAIRS_IN_QUEUES = 12_000, 1_500
"""With more, the model proves nothing in minutes. Where queues decide, that comes much sooner."""

MOST_PAIRS_UNDER_ALL_RULES = 600
"""The same where runs can share setups, loads, crews or trips, or have days to keep."""
MANY_RUNS, MANY_ROUTES = 40, 4000
"""From here on a proof can take seconds, even for one order. So many routes come from many hubs."""
RUNS_FOR_TABU = 16
"""With fewer, the model soon proves a shop with changeovers."""
MANY_HUBS = 10
"""With so many that charge a fee, labels that remember their hubs are too many, and the fees are shared out."""
CP_SAT_RUNS, CP_SAT_ROUTES = range(13, 601), 8000
"""Beyond these, CP-SAT takes a core from the local search and gives nothing back."""
RUNS_TO_PRICE = 200
"""From here on the Lagrangian bound will most likely run, so its worker starts before the instance is compiled."""
MOST_JOBS_TO_BRANCH = 12
MOST_ROUTES_TO_CONFIRM = 600
"""With more, confirming a plan takes longer than a planner would wait for no news."""
SHORT_STAGE = 5.0
"""In fewer seconds, the second core is needed for a bound at once."""
RUNS_FOR_ALL_CORES = 300
"""Up to here the bound soon settles, and in such a stage a second chain of annealing pays.

A second chain of rebuilding does not: it needs all its speed."""
RUNS_TO_HURRY = 600
"""From here on, such a stage is too short for the Lagrangian bound to rise on its usual grid."""
SECONDS_FOR_A_START = 5.0
"""The most that improving a named solver's start may take."""
MODEL_HEAD_START = 2.0
"""Seconds for which the model has a small instance to itself."""


class Turn(NamedTuple):
    """A technique's turn. It starts a worker and returns, or works for a share of the time."""

    technique: str
    start: Callable[[Stage], None]


@dataclass
class Portfolio:
    """The techniques of one instance, with what they remember from stage to stage."""

    instance: Instance
    solver: str
    _short_order: one_order.ShortOrder = field(default_factory=one_order.ShortOrder)

    def turns(self, stage: Stage) -> Iterator[Turn]:
        """Yield the turns in order. Each condition is tested when its turn comes, so it sees what came before."""
        if not self.instance.is_plain:
            turns = self._under_all_rules(stage)
        elif self.solver != "auto":
            turns = self._for_a_named_solver(stage)
        elif len(self.instance.jobs) == 1:
            turns = self._for_one_order(stage)
        else:
            turns = self._for_several_orders(stage)
        return (turn for turn in turns if turn.technique == FIRST_PLAN or _is_on(turn.technique))

    @property
    def is_small(self) -> bool:
        """Whether a proof is most often done before the local search could start."""
        return self.instance.disjunctive_pairs <= FEW_PAIRS and not self._is_long

    @property
    def can_confirm(self) -> bool:
        """Whether the PuLP model is to go over a plan that another technique has proven."""
        is_quick = self.is_small and self._routes <= MOST_ROUTES_TO_CONFIRM and self.instance.network is None
        return _is_on(PULP) and (self.solver != "auto" or is_quick)

    @property
    def confirmation(self) -> Turn:
        """The turn in which the PuLP model confirms or beats the best plan."""
        return Turn(PULP, partial(self._start_the_model, only_proves=True))

    def _under_all_rules(self, stage: Stage) -> Iterator[Turn]:
        """Only rebuilding and the model know every rule. The others give bounds, which hold for a relaxation."""
        instance = self.instance
        if stage.best is None:
            yield Turn(FIRST_PLAN, first_plan.start)
        is_auto = self.solver == "auto"
        is_searched = is_auto and not self.is_small and stage.has_start
        if is_auto and stage.has_start and self._is_a_shop_with_changeovers(stage):
            yield Turn(LOCAL_SEARCH, local_search.start_tabu_alone)
            is_searched = True
        elif is_searched:
            yield Turn(REBUILDING, rebuilding.start)
        is_a_sum = stage.goal.focus is None and (is_auto or instance.network is not None)
        if is_a_sum:
            yield Turn(LABELLING, partial(self._alone.start, share=0.1))
        if stage.has_start:
            share = (
                0.97
                if is_searched and not self._may_be_proven
                else min(0.25, SECONDS_FOR_A_START / max(stage.clock.left, 1.0))
            )
            yield Turn(REBUILDING, partial(rebuilding.search_here, share=share))
        if is_auto and not stage.stop_rules.idle_rounds:
            yield from self._prices(stage)
        if is_a_sum and not instance.shares and stage.best and self._can_branch(stage):
            yield Turn(LABELLING, conflicts.start)
        is_modelled = not is_auto or instance.disjunctive_pairs < MOST_PAIRS_UNDER_ALL_RULES
        if is_a_sum and is_modelled and instance.network is not None and stage.best and not stage.is_proven:
            yield Turn(LABELLING, self._presolve)
        if is_modelled and not (instance.network and stage.is_proven):
            yield Turn(PULP, self._start_the_model)
        if is_auto and stage.has_start and not is_searched and self._is_open_after_the_head_start(stage):
            yield Turn(REBUILDING, rebuilding.start)

    def _for_a_named_solver(self, stage: Stage) -> Iterator[Turn]:
        """The model works alone, but for a first plan that gives it a start and its time windows.

        With calendars it has a binary for each shift in those windows, so they are made as narrow as can be. Even so
        its proof can take minutes, so after a head start labelling tries for one beside it.
        """
        has_calendars = self.instance.network is not None
        is_first = stage.best is None
        if is_first and not stage.clock.over:
            yield Turn(FIRST_PLAN, first_plan.start)
        if has_calendars or (is_first and len(self.instance.jobs) > 1):
            yield Turn(LNS, partial(insertion.start, share=0.2))
        if is_first and len(self.instance.jobs) > 1 and not self.is_small:
            yield Turn(LNS, partial(lns.start, share=min(0.25, SECONDS_FOR_A_START / max(stage.clock.left, 1.0))))
        if has_calendars and stage.best and stage.goal.focus is None:
            yield Turn(LABELLING, self._presolve)
        yield Turn(PULP, self._start_the_model)
        if has_calendars and self._is_open_after_the_head_start(stage):
            yield Turn(LABELLING, self._prove_beside_the_model)

    def _for_one_order(self, stage: Stage) -> Iterator[Turn]:
        """Labelling is exact. On a long order it runs beside the local search, whose plans help it prune."""
        if stage.best is None:
            yield Turn(FIRST_PLAN, first_plan.start)
        if not self._is_long:
            yield Turn(LABELLING, self._short_order.start)
        yield from self._searches_in_workers(stage)
        if self._has_many_hubs and self.instance.run_count < MANY_RUNS:
            yield Turn(LABELLING, partial(one_order.solve_among_many_hubs, shares=self._fee_shares))
        if self._is_long:
            yield Turn(LABELLING, one_order.solve_long_order)
        yield from self._model(stage)

    def _for_several_orders(self, stage: Stage) -> Iterator[Turn]:
        """The workers search for plans, while the main process plans each order alone for a bound.

        The Lagrangian bound follows on a crowded instance. On a small one, conflict branching and the model try for a
        proof.
        """
        instance = self.instance
        goal = stage.goal
        disjunctive_pairs = self.instance.disjunctive_pairs
        if stage.best is None:
            yield Turn(FIRST_PLAN, first_plan.start)
        is_short = stage.clock.left < SHORT_STAGE
        are_many = len(instance.jobs) > MOST_JOBS_TO_BRANCH and self._is_crowded(PAIRS_TO_PRICE)
        is_past_proof = is_short and are_many and not stage.queues_decide
        yield from self._searches_in_workers(stage, is_past_proof=is_past_proof)
        # With calendars the Lagrangian bound takes seconds to build its tables.
        if is_short and instance.network is None:
            yield from self._prices(stage, in_a_hurry=instance.run_count >= RUNS_TO_HURRY)
        # Inserting orders needs no compiler, so it works until the local search is up to speed, or in its place.
        # With time to spare it goes on, since on a large instance it gives that search a much better start.
        if not stage.searching and not (stage.best and goal.caps):
            yield Turn(LNS, partial(insertion.start, gives_way=is_short))
        if goal.focus is None:
            # On a crowded instance, time is better spent on the plan, and on a bound that sees queues.
            share = 0.05 if disjunctive_pairs >= MOST_PAIRS and not goal.caps else 0.4
            yield Turn(LABELLING, partial(self._alone.start, share=share))
            prices_count = not stage.queues_decide
            if prices_count and disjunctive_pairs > FEW_PAIRS and not stage.searching:
                yield Turn(LNS, partial(lns.start, share=0.97 if disjunctive_pairs > PAIRS_TO_PRICE else 0.1))
            if not is_short:
                yield from self._prices(stage)
            if is_past_proof:
                return
            # With calendars the model has a binary for each shift, so it needs this help on small instances too.
            model_needs_help = instance.network is not None or (prices_count and disjunctive_pairs >= FEW_PAIRS)
            if model_needs_help and disjunctive_pairs < MOST_PAIRS:
                if self._can_branch(stage):
                    yield Turn(LABELLING, conflicts.start)
                if stage.best and not stage.is_proven:
                    yield Turn(LABELLING, self._presolve)
        yield from self._model(stage)

    def _prices(self, stage: Stage, *, in_a_hurry: bool = False) -> Iterator[Turn]:
        """Give the Lagrangian bound its turn, where it helps.

        The better the plan that it starts from, the finer its grid.
        """
        weights = stage.goal.weights
        is_worth_pricing = stage.goal.focus is None and bool(weights.cost or weights.time or weights.lateness)
        is_a_shop = stage.queues_decide and self.instance.by_latest
        pairs = PAIRS_TO_PRICE if self.instance.is_plain else MOST_PAIRS_UNDER_ALL_RULES
        if is_worth_pricing and not is_a_shop and stage.has_start and self._is_crowded(pairs):
            yield Turn(LAGRANGIAN, partial(lagrangian.start_bounding, in_a_hurry=in_a_hurry))

    def _searches_in_workers(self, stage: Stage, *, is_past_proof: bool = False) -> Iterator[Turn]:
        """Start the local search, negotiation while limits leave no plan, and CP-SAT where queues decide."""
        instance = self.instance
        if not self.is_small and instance.run_count:
            has_all_cores = is_past_proof and instance.run_count <= RUNS_FOR_ALL_CORES
            yield Turn(LOCAL_SEARCH, partial(local_search.start, spare_cores=0 if has_all_cores else 1))
        is_plain = instance.network is None and not any(job.flow.groups for job in instance.jobs)
        if is_plain and len(instance.jobs) > 1 and not stage.pool.entries and self._is_crowded(PAIRS_TO_NEGOTIATE):
            yield Turn(LAGRANGIAN, lagrangian.start_negotiation)
        is_a_shop = stage.queues_decide and stage.goal.focus is None and instance.run_count in CP_SAT_RUNS
        if is_a_shop and self._routes <= CP_SAT_ROUTES and cp_sat.can_state(instance):
            yield Turn(CP_SAT, cp_sat.start)

    def _model(self, stage: Stage) -> Iterator[Turn]:
        """Start the PuLP model where it may end in a proof. If it is slow on a small instance, the search joins it."""
        if self.instance.network and stage.is_proven:
            return  # With calendars, closing the last rounding error would take the model long.
        if self.instance.disjunctive_pairs < (MOST_PAIRS_IN_QUEUES if stage.queues_decide else MOST_PAIRS):
            yield Turn(PULP, self._start_the_model)
        if self.is_small and self.instance.run_count and self._is_open_after_the_head_start(stage):
            yield Turn(LOCAL_SEARCH, local_search.start)

    def _is_open_after_the_head_start(self, stage: Stage) -> bool:
        head_start = stage.clock.at_most(MODEL_HEAD_START)
        while stage.workers.busy and not head_start.over:
            stage.listen(0.05)
        return not stage.is_proven

    def _prove_beside_the_model(self, stage: Stage) -> None:
        instance = self.instance
        if len(instance.jobs) == 1:
            self._short_order.start(stage)
        elif stage.goal.focus is None and self._can_branch(stage):
            conflicts.start(stage)
        if stage.is_proven:
            stage.call_off_workers()

    def _can_branch(self, stage: Stage) -> bool:
        """Conflict branching needs a sum over the orders, which the latest delivery is not."""
        is_a_sum = not (self.instance.by_latest and stage.goal.weights.time)
        return is_a_sum and len(self.instance.jobs) <= MOST_JOBS_TO_BRANCH

    def _is_a_shop_with_changeovers(self, stage: Stage) -> bool:
        """Say whether only the latest delivery counts, and only setups are shared, so the tabu search sees all."""
        instance, goal = self.instance, stage.goal
        has_loads = any(machines.shares_loads for machines in instance.machines.values())
        shares_more = has_loads or instance.crews or instance.supplies or instance.routes.vans
        is_free = not (
            goal.caps or any(job.has_limits or job.feeds or job.is_agreed or job.flow.groups for job in instance.jobs)
        )
        is_by_the_latest = (
            instance.by_latest and goal.focus is None and stage.queues_decide and not goal.weights.lateness
        )
        return (
            is_by_the_latest and is_free and not (shares_more or instance.network or instance.run_count < RUNS_FOR_TABU)
        )

    @property
    def _may_be_proven(self) -> bool:
        """Whether the main process is better spent on a proof than on a second search."""
        is_few = len(self.instance.jobs) <= MOST_JOBS_TO_BRANCH and not self.instance.shares
        return is_few or self.instance.disjunctive_pairs < MOST_PAIRS_UNDER_ALL_RULES

    @property
    def _is_long(self) -> bool:
        is_one_among_many_hubs = self._has_many_hubs and len(self.instance.jobs) == 1
        return self.instance.run_count >= MANY_RUNS or self._routes >= MANY_ROUTES or is_one_among_many_hubs

    @property
    def _has_many_hubs(self) -> bool:
        return len(self.instance.routes.fees) >= MANY_HUBS

    def _is_crowded(self, disjunctive_pairs: int) -> bool:
        return self.instance.disjunctive_pairs > disjunctive_pairs and accelerators.is_installed("Numba")

    def _presolve(self, stage: Stage) -> None:
        stage.narrowed = self._alone.narrowed(stage.goal, stage.value + SLACK, stage.clock.share(0.25))

    def _start_the_model(self, stage: Stage, *, only_proves: bool = False) -> None:
        instance, latest = stage.narrowed or (stage.instance, None)
        solver = "highs" if self.solver == "auto" else self.solver
        stage.start_worker(
            MODEL_TASK,
            solver,
            instance,
            stage.goal,
            stage.best and stage.best.draft,
            latest,
            stage.clock.ends,
            only_proves,
            stage.value,
        )

    @cached_property
    def _alone(self) -> alone.OrdersAlone:
        return alone.OrdersAlone(self.instance)

    @cached_property
    def _fee_shares(self) -> hub_fees.FeeShares:
        return hub_fees.FeeShares(self.instance)

    @cached_property
    def _routes(self) -> int:
        """The number of routes, over all links and all pairs of options."""
        return sum(int(link.table.count.sum()) for job in self.instance.jobs for link in job.links)


def _is_on(technique: str) -> bool:
    return technique not in os.environ.get(SWITCH, "").split(",")
