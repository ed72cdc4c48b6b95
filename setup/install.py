"""Installs or upgrades cmssos for this user, and opens a workbook. The two double-click files start it.

It runs before anything is installed, so it uses the standard library alone.
"""

import json
import os
import subprocess
import sys
import venv
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
CONSTRAINTS = PROJECT / "setup" / "constraints.txt"
"""The versions that the tests ran with."""
WORKBOOK = "cmssos plan.xlsm"


def main() -> int:
    print("Installing cmssos. This needs the internet, and takes a few minutes.", flush=True)
    try:
        python = own_python()
        # A planner has no compiler, so an older wheel is better than a newer source package.
        options = ("--quiet", "--disable-pip-version-check", "--only-binary=:all:")
        run(python, "-m", "pip", "install", *options, "--constraint", CONSTRAINTS, PROJECT)
        run(python, "-m", "cmssos_xl", "prepare")
        workbook = documents(python) / WORKBOOK
        if not workbook.exists():
            run(python, "-m", "cmssos_xl", "new", workbook, "--example", "furniture")
    except (OSError, subprocess.CalledProcessError):
        print("\nThe set-up did not finish; the lines above say why. Your workbooks are as they were.")
        print("Close Excel, check the internet connection, and double-click the set-up again.")
        return 1
    print(f'\nYour workbook is {workbook}\nIn a terminal, the command is: "{python.with_name("cmssos")}"')
    show(workbook)
    return 0


def own_python() -> Path:
    """cmssos gets a Python environment to itself. It is made anew if the Python behind it is gone."""
    # Not below AppData, where Windows redirects what the Microsoft Store's Python writes.
    folder = Path.home() / ".cmssos" / "environment"
    python = folder / "bin" / "python"
    if sys.platform == "win32":
        python = folder / "Scripts" / "python.exe"
    if not works(python):
        venv.create(folder, clear=True, with_pip=True, symlinks=sys.platform != "win32")
    return python


def works(python: Path) -> bool:
    return python.exists() and subprocess.run([python, "-m", "pip", "--version"], capture_output=True).returncode == 0


def documents(python: Path) -> Path:
    """OneDrive may have moved the folder, so the system is asked, through a library that is installed by now."""
    code = "import json, platformdirs; print(json.dumps(platformdirs.user_documents_dir()))"
    folder = Path(json.loads(subprocess.check_output([python, "-c", code], cwd=Path.home())))
    return folder if folder.is_dir() else Path.home()


def run(*command: str | Path) -> None:
    # From the project's folder, Python would run the download in place of the installed copy.
    subprocess.run(command, check=True, cwd=Path.home())


def show(workbook: Path) -> None:
    try:
        if sys.platform == "win32":
            os.startfile(workbook)
        else:
            run("open" if sys.platform == "darwin" else "xdg-open", workbook)
    except (OSError, subprocess.CalledProcessError):
        print("Open it in Excel, click Enable Content, and click Solve.")


if __name__ == "__main__":
    sys.exit(main())
