"""The commands that work on a workbook."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from .app import app

Book = Annotated[Path, typer.Argument(metavar="BOOK", help="The workbook (.xlsx or .xlsm).", readable=False)]
Copy = Annotated[
    Path | None, typer.Option("--output", metavar="FILE", help="The workbook to write. Default: a copy beside BOOK.")
]
Report = Annotated[
    Path | None, typer.Option("--report", metavar="FILE", help="The HTML report. Default: in reports/ beside BOOK.")
]
Json = Annotated[str | None, typer.Option("--json", metavar="FILE", help="Also write JSON. With -, print it alone.")]
Changes = Annotated[
    list[str] | None, typer.Option("--set", metavar='"Setting=value"', help="Replace a setting for this run.")
]
HandOuts = Annotated[
    str | None, typer.Option("--hand-outs", metavar="WHO", help="Also write reports for smes, customers or all.")
]
Templates = Annotated[
    Path | None, typer.Option("--templates", metavar="FOLDER", help="Your own logo or wording for the reports.")
]


@app.command()
def solve(
    book: Book,
    output: Copy = None,
    report: Report = None,
    json: Json = None,
    changes: Changes = None,
    hand_outs: HandOuts = None,
    templates: Templates = None,
) -> None:
    """Find the best plan. Ctrl-C stops the search and keeps the best plan so far."""
    from ..actions import plans
    from .run import Request, run

    run(plans.solve, Request(book, output, report, json, changes, hand_outs, templates))


@app.command()
def check(book: Book, json: Json = None, changes: Changes = None) -> None:
    """List all that is wrong with a workbook, without solving it."""
    from ..actions import plans
    from .run import Request, run

    run(plans.check, Request(book, json=json, changes=changes), every_warning=True)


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
    from ..actions import what_if
    from .run import Request, run

    run(what_if.compare, Request(book, output, report, json, changes, templates=templates))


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
    from ..actions import what_if
    from .run import Request, pairs, run

    request = Request(book, output, report, json, changes, templates=templates)
    run(lambda subject, watch: what_if.sweep(subject, watch, pairs(vary, "--vary"), only or ()), request)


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
    run(lambda subject, watch: replace(trade_off.adopt(subject, watch, str(number)), kind="adopted"), request)


@app.command()
def keep(
    book: Annotated[Path, typer.Argument(metavar="BOOK", help="A solved workbook.", readable=False)],
    order: Annotated[list[str] | None, typer.Option(metavar="NAME", help="An order to keep. Default: all.")] = None,
    take_back: Annotated[bool, typer.Option("--take-back", help="Remove the kept rows instead.")] = False,
    output: Annotated[Path | None, typer.Option(metavar="FILE", help="The workbook to write. Default: BOOK.")] = None,
) -> None:
    """Write the workbook's plan into its Rules. New orders are then planned around it."""
    from ..actions import keeping
    from .run import Request, run

    action = keeping.take_back if take_back else keeping.keep
    run(lambda subject, watch: action(subject, watch, order or ()), Request(book, output or book))
