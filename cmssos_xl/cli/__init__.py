"""The command line. Commands import what they need when they run, so that --help is quick."""

import io
import sys

from ..running.garbage import collect_seldom
from . import planning, setup, studies
from .app import app


def main() -> None:
    """Run the cmssos command."""
    collect_seldom()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="cmssos")
    except OSError as error:
        sys.exit(f"{error.filename or 'A file'} could not be written: {error.strerror}.")
    except Exception as error:
        from ..crash_log import log_crash

        sys.exit(log_crash(error))


__all__ = ["main", "planning", "setup", "studies"]
