"""Renders the Jinja2 templates, a firm's own where it has them."""

import base64
import contextlib
import mimetypes
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import ChoiceLoader, Environment, FileSystemLoader, PackageLoader, PrefixLoader, StrictUndefined
from jinja2.bccache import Bucket, FileSystemBytecodeCache
from jinja2.sandbox import SandboxedEnvironment
from platformdirs import user_cache_path

from ..wording import capitalised, chance_text, counted, date_text, moment_text, number, percent, short_percent
from .contacts import tappable

Context = dict[str, Any]
"""What a template can use, by name."""
LOGOS = ("logo.svg", "logo.png", "logo.jpg", "logo.jpeg")


class Renderer:
    """Where a firm's templates fail, it uses the built-in ones and makes a note."""

    def __init__(self, folder: Path | None = None) -> None:
        self.notes: list[str] = []
        self._built_in = _built_in_environment()
        self._firms_environment: Environment | None = None
        if folder and folder.is_dir():
            self._firms_environment = _environment(folder)
        elif folder:
            self.notes.append(f"There is no template folder {folder}, so the built-in look was used.")

    def render(self, template: str, context: Context) -> bytes:
        if self._firms_environment:
            try:
                return self._firms_environment.get_template(template).render(context).encode()
            except Exception as error:  # Whatever is wrong with a template, the plan is still reported.
                place = ""
                if hasattr(error, "lineno") and hasattr(error, "name"):
                    place = f" ({error.name}, line {error.lineno})"
                self.notes.append(f"Your report templates failed{place}: {error}. The built-in look was used.")
                self._firms_environment = None
        return self._built_in.get_template(template).render(context).encode()


@cache
def _built_in_environment() -> Environment:
    """Compiling the templates takes longer than a small solve, so their code is kept between commands."""
    environment = _environment(None)
    with contextlib.suppress(OSError):
        environment.bytecode_cache = _ForgivingCache(str(user_cache_path("cmssos", False, ensure_exists=True)))
    return environment


class _ForgivingCache(FileSystemBytecodeCache):
    """A folder that cannot be written only costs time."""

    def dump_bytecode(self, bucket: Bucket) -> None:
        with contextlib.suppress(OSError):
            super().dump_bytecode(bucket)


def _environment(folder: Path | None) -> Environment:
    built_in = PackageLoader(__package__, "templates")
    loaders = [
        *([FileSystemLoader(folder, encoding="utf-8-sig")] if folder else []),
        built_in,
        PrefixLoader({"cmssos": built_in}),
    ]
    # A workbook from someone else can name any folder, so its templates may not run code.
    environment = (SandboxedEnvironment if folder else Environment)(
        loader=ChoiceLoader(loaders), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    helpers = (capitalised, chance_text, counted, date_text, moment_text, number, percent, short_percent, tappable)
    environment.filters.update({helper.__name__: helper for helper in helpers})
    environment.globals["logo"] = _logo(folder) if folder else None
    return environment


def _logo(folder: Path) -> str | None:
    path = next((folder / name for name in LOGOS if (folder / name).is_file()), None)
    if path is None:
        return None
    return f"data:{mimetypes.guess_type(path)[0]};base64,{base64.b64encode(path.read_bytes()).decode()}"
