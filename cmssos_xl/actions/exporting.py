"""Export: the PuLP model as a file."""

import tempfile
from pathlib import Path

from ..files import save
from ..results.json_form import envelope
from ..running.watch import Watch
from ..solver import clock_for, formulate
from .output import Output, refused
from .planning_book import PlanningBook
from .plans import read_to_plan, solve

UNPROVEN = "The earlier stages are fixed at the best that was found in the Time limit, which is not proven."


def export(book: PlanningBook, watch: Watch, path: Path) -> Output:
    """Write the last stage's model. Where there is none, say why, as a solve does."""
    reading = read_to_plan(book)
    model = reading.problem and formulate(reading.problem, clock_for(reading.problem, watch))
    if reading.problem is None:
        return refused("There is no model to write.", reading.findings)
    if not model:
        return solve(book, Watch(show=watch.show, stop=watch.stop))
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, f"model{path.suffix}")
        model.write(draft)
        saved = save(path, draft.read_bytes())
    size = f"{len(model.problem.variables()):,} variables and {model.problem.numConstraints():,} rows"
    lines = [f"The model has {size}.", *[UNPROVEN] * (not model.is_proven), saved.note or f"Model:     {saved.path}"]
    return Output("model", "done", lines, reading.findings, lambda: envelope("done", reading.findings, lines=lines))
