"""The commands that ask what if."""

from concurrent.futures import Executor
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from .app import app
from .options import Book, Changes, Copy, HandOuts, Json, Report, Templates


def _warm_pool() -> Executor:
    from ..running.executor import WorkerPool

    (pool := WorkerPool()).warm_up()
    return pool


@app.command()
def compare(
    book: Book,
    output: Copy = None,
    report: Report = None,
    json: Json = None,
    changes: Changes = None,
    templates: Templates = None,
) -> None:
    """Solve the Scenarios sheet's scenarios, side by side."""
    with _warm_pool() as pool:
        from ..actions import what_if
        from .run import Request, run

        request = Request(book, output, report, json, changes, templates=templates)
        run(lambda opened, watch: what_if.compare(opened, watch, pool), request)


@app.command()
def sweep(
    book: Book,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar='"Change=values"',
            help='Such as "Budget=10000; 11000" or "Deadline for OMP=12 to 14 step 0.5". Several vary together.',
        ),
    ] = None,
    only: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Run this sweep of the sheet alone.")] = None,
    output: Copy = None,
    report: Report = None,
    json: Json = None,
    changes: Changes = None,
    templates: Templates = None,
) -> None:
    """Solve once for each value of --vary, or of the Sweeps sheet."""
    with _warm_pool() as pool:
        from ..actions import what_if
        from .run import Request, pairs, run

        request = Request(book, output, report, json, changes, templates=templates)
        run(lambda opened, watch: what_if.sweep(opened, watch, pairs(vary, "--vary"), only or (), pool), request)


@app.command()
def tradeoff(
    book: Book,
    output: Copy = None,
    report: Report = None,
    json: Json = None,
    changes: Changes = None,
    templates: Templates = None,
) -> None:
    """Find the best trades of cost, time and quality. No other plan beats these on all three."""
    from ..actions import trade_off
    from .run import Request, run

    run(trade_off.trade_off, Request(book, output, report, json, changes, templates=templates))


@app.command()
def adopt(
    book: Annotated[Path, typer.Argument(metavar="BOOK", help="The workbook that tradeoff wrote.", readable=False)],
    number: Annotated[int, typer.Argument(metavar="NUMBER", help="The plan's number in the trade-off.")],
    output: Copy = None,
    report: Report = None,
    json: Json = None,
    changes: Changes = None,
    hand_outs: HandOuts = None,
    templates: Templates = None,
) -> None:
    """Make one plan of the trade-off the plan. It gets its own sheets and report."""
    from ..actions import trade_off
    from .run import Request, run

    request = Request(book, output, report, json, changes, hand_outs, templates)
    # Under the usual name, its report would replace that of the trade-off.
    run(lambda opened, watch: replace(trade_off.adopt(opened, watch, str(number)), kind="adopted"), request)


@app.command()
def bottlenecks(
    book: Book, output: Copy = None, report: Report = None, json: Json = None, changes: Changes = None
) -> None:
    """See what one more machine is worth. Each of the services that make orders wait is tried in turn."""
    from ..actions.bottlenecks import bottlenecks as action
    from .run import Request, run

    run(action, Request(book, output, report, json, changes))


@app.command()
def export(
    book: Book,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The file to write: .lp or .mps.", readable=False)],
    json: Json = None,
    changes: Changes = None,
) -> None:
    """Write the PuLP model, for another solver to read."""
    from ..actions import exporting
    from .run import Request, run

    if file.suffix.lower() not in (".lp", ".mps"):
        raise typer.BadParameter(f"{file.name} must end in .lp or .mps.", param_hint="FILE")
    run(
        lambda opened, watch: exporting.export(opened, watch, file),
        Request(book, json=json, changes=changes, only_reads=True),
    )
