"""The command and its own options."""

import time
from typing import Annotated

import typer


class Start:
    """When the command began, before it loaded anything. The Time limit counts from here."""

    time = 0.0


# Plain help, since the boxed kind shows <bool> beside a flag, as if it took a value.
app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"cmssos {version('cmssos')}")
        raise typer.Exit


@app.callback()
def cmssos(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Plan customer orders across a network of small firms, from an Excel workbook."""
    Start.time = time.monotonic()
