"""The commands that set a planner up: a new workbook, the add-in, and the doctor."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from .app import app

if TYPE_CHECKING:
    from ..workbook.template.content import Content

Force = Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")]

addin_app = typer.Typer(no_args_is_help=True, help="The ribbon add-in, which gives any .xlsx the buttons.")
app.add_typer(addin_app, name="addin")


@app.command()
def new(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="An .xlsm has buttons; an .xlsx is the plain template.")],
    blank: Annotated[bool, typer.Option("--blank", help="Leave the tables empty.")] = False,
    old: Annotated[
        Path | None, typer.Option("--from", metavar="OLD", help="Carry over this workbook's inputs.")
    ] = None,
    example: Annotated[str | None, typer.Option(metavar="NAME", help="motorcycle (the default) or furniture.")] = None,
    force: Force = False,
) -> None:
    """Make a planning workbook."""
    from ..excel.interpreter import set_up_mac
    from ..excel.macro_book import make_macro_workbook
    from ..files import replace_file
    from ..workbook.findings import listed, quoted
    from ..workbook.template.book import make_workbook

    suffix = file.suffix.lower()
    if suffix not in (".xlsm", ".xlsx"):
        _stop("End the name in .xlsm for a workbook with buttons, or in .xlsx for one without.")
    if blank + bool(old) + bool(example) > 1:
        _stop("Use only one of --blank, --from and --example.")
    _refuse_to_overwrite(file, force)
    content = _content(blank, old, example)
    replace_file(file, make_macro_workbook(content) if suffix == ".xlsm" else make_workbook(content))
    if suffix == ".xlsm":
        set_up_mac()
        print(f"Made {file}. Open it, click Enable Content, and click Solve.")
    else:
        print(f'Made {file}. Solve it with the add-in, or with: cmssos solve "{file}"')
    if old:
        print(f"The inputs of {old.name} were carried over as values, without their formulas.")
    if content.left_behind:
        print(f"Your own sheets stayed behind: {listed(map(quoted, content.left_behind))}.")


@app.command()
def doctor(
    book: Annotated[Path | None, typer.Argument(metavar="[BOOK]", help="A workbook to check too.")] = None,
) -> None:
    """Check what the buttons need, and say how to mend it."""
    from ..excel.doctor import examine

    problems = 0
    for state, finding, remedy in examine(book):
        print(f"{state.upper():<8}{finding}" + (f"\n{'':<8}{remedy}" if remedy else ""))
        problems += state == "problem"
    raise typer.Exit(1 if problems else 0)


@addin_app.command()
def install() -> None:
    """Add a cmssos tab to Excel's ribbon."""
    from ..excel.addin import make_addin
    from ..excel.interpreter import set_up_mac
    from ..files import replace_file

    path = _addin_path()
    try:
        replace_file(path, make_addin())
    except PermissionError:
        _stop(f"{path} cannot be written. Close Excel, and try again.")
    set_up_mac()
    print(f"Installed {path}. Restart Excel, and look for the cmssos tab.")


@addin_app.command()
def remove() -> None:
    """Take the cmssos tab off Excel's ribbon."""
    path = _addin_path()
    try:
        path.unlink()
    except FileNotFoundError:
        print("The add-in is not installed.")
    except PermissionError:
        _stop(f"{path} cannot be removed. Close Excel, and try again.")
    else:
        print("Removed the add-in. Its tab is gone when Excel next starts.")


@addin_app.command()
def build(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The .xlam to write.")], force: Force = False
) -> None:
    """Write the add-in to a file, to install by hand."""
    from ..excel.addin import make_addin
    from ..files import replace_file

    if file.suffix.lower() != ".xlam":
        _stop("End the name in .xlam.")
    _refuse_to_overwrite(file, force)
    replace_file(file, make_addin())
    print(f"Made {file}. It starts the Python at {sys.executable}.")


def _content(blank: bool, old: Path | None, example: str | None) -> "Content":
    from ..workbook.cells.saved_book import SavedBook
    from ..workbook.findings import Refusal
    from ..workbook.template import content

    if example and example not in content.EXAMPLES:
        _stop(f"The examples are {' and '.join(content.EXAMPLES)}.")
    if old is None:
        return content.Content() if blank else content.example(example or content.EXAMPLES[0])
    try:
        return content.carried_over(SavedBook(old))
    except Refusal as refusal:
        _stop(f"{old.name}: {refusal}")


def _addin_path() -> Path:
    from ..excel.addin import installed_path

    return installed_path() or _stop('The add-in needs Excel on Windows or macOS. Here, use: cmssos new "My plan.xlsm"')


def _refuse_to_overwrite(file: Path, force: bool) -> None:
    if file.exists() and not force:
        _stop(f"{file} already exists. Choose another name, or add --force to replace it.")


def _stop(message: str) -> NoReturn:
    print(message, file=sys.stderr)
    raise typer.Exit(2)
