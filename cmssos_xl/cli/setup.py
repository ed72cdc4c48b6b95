"""The commands that set a planner up: a new workbook, the add-in, and the doctor."""

import sys
from datetime import date
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from .app import app

Force = Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")]

addin_app = typer.Typer(no_args_is_help=True, help="The ribbon add-in, which gives any .xlsx the buttons.")
app.add_typer(addin_app, name="addin")


@app.command()
def new(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="An .xlsm has buttons; an .xlsx is the plain template.")],
    blank: Annotated[bool, typer.Option("--blank", help="Leave the tables empty.")] = False,
    old: Annotated[
        Path | None, typer.Option("--from", metavar="OLD", help="Upgrade this workbook, with all that is yours.")
    ] = None,
    example: Annotated[str | None, typer.Option(metavar="NAME", help="motorcycle (the default) or furniture.")] = None,
    force: Force = False,
) -> None:
    """Make a planning workbook."""
    from ..excel.interpreter import record_this_python
    from ..files import replace_file

    suffix = file.suffix.lower()
    if suffix not in (".xlsm", ".xlsx"):
        _stop("End the name in .xlsm for a workbook with buttons, or in .xlsx for one without.")
    if blank + bool(old) + bool(example) > 1:
        _stop("Use only one of --blank, --from and --example.")
    _refuse_to_overwrite(file, force)
    if old:
        data, notes = _upgraded(old, suffix)
    else:
        data = _fresh(blank, example, suffix)
        notes = []
    replace_file(file, data)
    if suffix == ".xlsm":
        record_this_python()
        print(
            f"Made {file}. Open it, click Enable Content, and {'follow its first sheet' if blank else 'click Solve'}."
        )
    elif blank:
        print(
            f'Made {file}. Its first sheet says what to fill in. Or bring your lists with: cmssos import "{file}" FILE'
        )
    else:
        print(f'Made {file}. Solve it with the add-in, or with: cmssos solve "{file}"')
    for note in notes:
        print(note)


@app.command()
def prepare() -> None:
    """Get this computer ready for the first click. It compiles the search, and tells the buttons where cmssos is."""
    from .. import accelerators
    from ..actions.preparing import compile_the_search
    from ..excel.desktop import compile_the_excel_wrapper
    from ..excel.doctor import examine_accelerator
    from ..excel.interpreter import record_this_python

    record_this_python()
    compile_the_excel_wrapper()
    _refresh_addin()
    for state, finding, remedy in map(examine_accelerator, accelerators.MODULES):
        if state != "ok":
            print(finding, remedy)
    print("Compiling the search. The first time, this takes up to a minute.", flush=True)
    compile_the_search()
    print("cmssos is ready.")


@app.command()
def doctor(
    book: Annotated[Path | None, typer.Argument(metavar="[BOOK]", help="A workbook to check too.")] = None,
) -> None:
    """Check what the buttons need, and say how to mend it."""
    from ..excel.doctor import examine

    problems = 0
    for state, finding, remedy in examine(book):
        print(f"{state.upper():<8}{finding}")
        for line in remedy.splitlines():
            print(f"{'':<8}{line}")
        problems += state == "problem"
    raise typer.Exit(1 if problems else 0)


@addin_app.command()
def install() -> None:
    """Add a cmssos tab to Excel's ribbon."""
    from ..excel.addin import make_addin
    from ..excel.interpreter import record_this_python
    from ..files import replace_file

    path = _addin_path()
    if "WindowsApps" in Path(sys.base_prefix).parts:
        _stop(
            "Excel cannot see what the Microsoft Store's Python puts into its start-up folder. Run "
            '"cmssos addin build cmssos.xlam", and add that file in Excel, under File > Options > Add-ins.'
        )
    try:
        replace_file(path, make_addin())
    except PermissionError:
        _stop(f"{path} cannot be written. Close Excel, and try again.")
    record_this_python()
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


def _fresh(blank: bool, example: str | None, suffix: str) -> bytes:
    from ..excel.macro_book import with_macros
    from ..workbook.template import content
    from ..workbook.template.book import make_workbook

    if example and example not in content.EXAMPLES:
        _stop(f"The examples are {' and '.join(content.EXAMPLES)}.")
    data = make_workbook(content.blank(date.today()) if blank else content.example(example or content.EXAMPLES[0]))
    return with_macros(data) if suffix == ".xlsm" else data


def _upgraded(old: Path, suffix: str) -> tuple[bytes, list[str]]:
    from ..actions.planning_book import PlanningBook
    from ..actions.upgrading import renewed
    from ..excel.macro_book import with_macros, without_macros
    from ..findings import Refusal
    from ..xlsx.saved_book import SavedBook

    try:
        data, notes = renewed(file := SavedBook(old), PlanningBook(old.name, old.parent, file))
    except Refusal as refusal:
        _stop(f"{old.name}: {refusal}")
    notes.insert(0, f"It has all of {old.name}, with your formulas, columns and sheets.")
    if suffix == ".xlsm":
        return with_macros(data), notes
    notes += ["An .xlsx holds no macros, so they were left out."] * file.suffix.endswith("m")
    return data if file.suffix == ".xlsx" else without_macros(data), notes


def _refresh_addin() -> None:
    from ..excel.addin import installed_path, make_addin
    from ..files import replace_file

    path = installed_path()
    if path and path.exists():
        try:
            replace_file(path, make_addin())
        except OSError:
            print('The add-in could not be brought up to date. Close Excel, and run "cmssos addin install".')


def _addin_path() -> Path:
    from ..excel.addin import installed_path

    return installed_path() or _stop('The add-in needs Excel on Windows or macOS. Here, use: cmssos new "My plan.xlsm"')


def _refuse_to_overwrite(file: Path, force: bool) -> None:
    from ..files import obstacle_at

    if file.exists() and not force:
        _stop(f"{file} already exists. Choose another name, or add --force to replace it.")
    if obstacle := obstacle_at(file):
        _stop(f"{file} {obstacle}, so nothing was written.")


def _stop(message: str) -> NoReturn:
    print(message, file=sys.stderr)
    raise typer.Exit(2)
