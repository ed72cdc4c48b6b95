"""The local search: simulated annealing on options, routes, and the sequence on each machine.

A plan is a pick for each step, a route for each link, and a sequence on each machine; every run starts as early as
those allow. A move changes a few of them, and retimes only the runs that it disturbs. A move that is worse by d is kept
with the chance exp(-d / temperature), and the temperature falls through each round, so the search first roams and then
settles (Kirkpatrick, Gelatt and Vecchi 1983). Limits are soft: each has a penalty that rises while it is broken. Only a
plan that breaks none is handed in. It proves nothing. For the latest delivery, `tabu.py` does most of the work.

A move (`moves.py`) gives a step another option, shifts a run on its machine, changes a route, opens or closes a hub, or
takes another member of an either group. It is judged by its energy: the guide, which is the goal leaning towards later
stages' goals, plus the penalties. The standings hold each order's figures before the move, and the trials those after.

It runs in a worker, compiled by Numba, or where Numba is missing as plain Python.
"""

from ...searching import Brief
from ...stage import Stage

TASK = f"{__name__}.run:run_annealing"


def start(stage: Stage, spare_cores: int = 1) -> None:
    """Start the search in its worker, from the best plan so far."""
    stage.start_worker(TASK, Brief.of(stage, spare_cores), is_search=True)
    stage.menders.add(TASK)


def start_tabu_alone(stage: Stage) -> None:
    """Start only the tabu search, which knows changeovers."""
    stage.start_worker(f"{__name__}.tabu_chain:run_tabu", Brief.of(stage, spare_cores=0), is_search=True)
