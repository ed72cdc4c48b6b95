"""The commands of a planner's day."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from .app import app
from .options import Book, Changes, Copy, HandOuts, InPlace, Json, Orders, Report, Templates, Verbose


@app.command("catch-up")
def catch_up(
    book: Book,
    until: Annotated[str | None, typer.Option(metavar="DAY", help="First make this day or date Today.")] = None,
    output: InPlace = None,
    json: Json = None,
    changes: Changes = None,
) -> None:
    """Report the work that went as booked. It fills blank Started and Finished cells, up to Today."""
    from ..actions import catching_up
    from .run import Request, run

    run(
        lambda opened, watch: catching_up.catch_up(opened, watch, until),
        Request.to_edit(book, output, json, changes),
    )


@app.command()
def solve(
    book: Book,
    output: Copy = None,
    report: Report = None,
    json: Json = None,
    changes: Changes = None,
    hand_outs: HandOuts = None,
    templates: Templates = None,
    verbose: Verbose = False,
    afresh: Annotated[bool, typer.Option("--afresh", help="Search even if the agreed plan still holds.")] = False,
) -> None:
    """Find the best plan. Ctrl-C stops the search and keeps the best plan so far."""
    from ..actions import plans
    from .run import Request, run

    run(partial(plans.solve, afresh=afresh), Request(book, output, report, json, changes, hand_outs, templates))


@app.command()
def check(book: Book, json: Json = None, changes: Changes = None) -> None:
    """List all that is wrong with a workbook, without solving it."""
    from ..actions import plans
    from .run import Request, run

    run(plans.check, Request(book, json=json, changes=changes), every_warning=True)


@app.command()
def agree(book: Book, order: Orders = None, output: InPlace = None, json: Json = None, changes: Changes = None) -> None:
    """Make a solved workbook's plan the agreed one. Later plans then change it as little as they can."""
    from ..actions import agreeing
    from .run import Request, run

    run(
        lambda opened, watch: agreeing.agree(opened, watch, order or ()),
        Request.to_edit(book, output, json, changes),
    )


@app.command()
def send(book: Book, json: Json = None, changes: Changes = None, templates: Templates = None) -> None:
    """Write a mail draft for each party that has a call.

    Each has its paper attached. Nothing is sent.
    """
    from ..actions import sending
    from .run import Request, run

    run(sending.send, Request(book, json=json, changes=changes, templates=templates))


@app.command()
def undo(book: Book, json: Json = None) -> None:
    """Put the workbook back as it was before the last edit."""
    from ..actions import undoing
    from .run import Request, run

    run(lambda opened, _: undoing.undo(opened), Request.to_edit(book, None, json))


@app.command()
def quote(
    book: Book,
    order: Orders = None,
    output: Copy = None,
    report: Report = None,
    json: Json = None,
    changes: Changes = None,
    templates: Templates = None,
    verbose: Verbose = False,
) -> None:
    """Give each enquiry its prices and dates. The firm orders stay where they are."""
    from ..actions import quoting
    from .run import Request, run

    request = Request(book, output, report, json, changes, templates=templates)
    run(lambda opened, watch: quoting.quote(opened, watch, order or ()), request)


@app.command()
def accept(
    book: Annotated[Path, typer.Argument(metavar="BOOK", help="The workbook that quote wrote.", readable=False)],
    order: Annotated[str, typer.Argument(metavar="ORDER", help="The enquiry.")],
    number: Annotated[int, typer.Argument(metavar="NUMBER", help="The option's number in its quote.")],
    output: InPlace = None,
    json: Json = None,
    changes: Changes = None,
) -> None:
    """Book one option of a quote. The enquiry becomes a firm order."""
    from ..actions import quoting
    from .run import Request, run

    request = Request.to_edit(book, output, json, changes)
    run(lambda opened, watch: quoting.accept(opened, watch, order, str(number)), request)


@app.command()
def archive(
    book: Book, order: Orders = None, output: InPlace = None, json: Json = None, changes: Changes = None
) -> None:
    """Clear out delivered orders. Two sheets keep their record."""
    from ..actions import archiving
    from .run import Request, run

    run(
        lambda opened, watch: archiving.archive(opened, watch, order or ()),
        Request.to_edit(book, output, json, changes),
    )


@app.command("import")
def import_files(
    book: Book,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="CSV or Excel tables.", readable=False)],
    into: Annotated[
        str | None, typer.Option(metavar="SHEET", help="A sheet, Routings or BOM, if it is unclear.")
    ] = None,
    columns: Annotated[
        list[str] | None, typer.Option("--map", metavar='"Theirs=Ours"', help="What a column of the file is.")
    ] = None,
    where: Annotated[list[str] | None, typer.Option(metavar='"Column=value"', help="Take only these rows.")] = None,
    answers: Annotated[
        list[str] | None, typer.Option("--answer", metavar='"Subject=answer"', help="Answer a question that it asked.")
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only say what would change.")] = False,
    output: InPlace = None,
    json: Json = None,
    changes: Changes = None,
) -> None:
    """Merge your own lists into the workbook.

    They may be orders, routings, a bill of materials, or any input sheet.
    """
    from ..actions import importing
    from ..imports.choices import Choices
    from .run import Request, pairs, run

    said = Choices.of(into, pairs(columns, "--map"), pairs(where, "--where"), pairs(answers, "--answer"))
    request = Request.to_edit(book, output, json, changes)._replace(only_reads=dry_run)
    run(lambda opened, _: importing.import_files(opened, files, said, dry_run=dry_run), request)


@app.command()
def review(
    book: Book,
    output: Copy = None,
    report: Report = None,
    json: Json = None,
    changes: Changes = None,
    templates: Templates = None,
) -> None:
    """Look back on profit, statements and punctuality."""
    from ..actions import reviewing
    from .run import Request, run

    run(reviewing.review, Request(book, output, report, json, changes, templates=templates))


@app.command()
def watch(book: Book, changes: Changes = None, hand_outs: HandOuts = None) -> None:
    """Solve whenever the workbook is saved. It writes the solved copy and the report, and never touches BOOK."""
    from .run import Request
    from .watching import solve_at_each_save

    solve_at_each_save(Request(book, changes=changes, hand_outs=hand_outs))


@app.command()
def keep(
    book: Annotated[Path, typer.Argument(metavar="BOOK", help="A solved workbook.", readable=False)],
    order: Annotated[list[str] | None, typer.Option(metavar="NAME", help="An order to keep. Default: all.")] = None,
    take_back: Annotated[bool, typer.Option("--take-back", help="Remove the kept rows instead.")] = False,
    output: Annotated[Path | None, typer.Option(metavar="FILE", help="The workbook to write. Default: BOOK.")] = None,
    json: Json = None,
) -> None:
    """Write the workbook's plan into its Rules. New orders are then planned around it."""
    from ..actions import keeping
    from .run import Request, run

    action = keeping.take_back if take_back else keeping.keep
    run(lambda opened, watch: action(opened, watch, order or ()), Request.to_edit(book, output, json))
