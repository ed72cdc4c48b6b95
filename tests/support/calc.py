"""A real LibreOffice with a profile of its own."""

import json
import shutil
import subprocess
import uuid
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import psutil

UNO_PYTHON = "/usr/bin/python3"


def is_installed():
    if not (shutil.which("soffice") and Path(UNO_PYTHON).exists()):
        return False
    return subprocess.run([UNO_PYTHON, "-c", "import uno"], capture_output=True).returncode == 0


@contextmanager
def running_calc(profile, *, headless=True):
    pipe = f"cmssos{uuid.uuid4().hex}"
    flags = ["--norestore", "--nologo", f"--accept=pipe,name={pipe};urp;", f"-env:UserInstallation={profile.as_uri()}"]
    office = psutil.Popen(["soffice", *flags, *["--headless"] * headless], stderr=subprocess.DEVNULL)
    command = [UNO_PYTHON, Path(__file__).with_name("calc_driver.py"), pipe]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as driver:
        try:
            yield Calc(driver)
        finally:
            for process in [*office.children(recursive=True), office]:
                with suppress(psutil.Error):
                    process.kill()
            office.wait()
            driver.kill()


class Calc:
    def __init__(self, driver):
        self._driver = driver

    def ask(self, name, *arguments):
        print(json.dumps([name, arguments]), file=self._driver.stdin, flush=True)
        answer = json.loads(self._driver.stdout.readline())
        assert "error" not in answer, answer["error"]
        return answer["value"]

    def open(self, path, *, as_new=False, hidden=False):
        book = self.ask("open", str(path), as_new, hidden)
        assert book is not None, f"LibreOffice could not open {path}"
        return Document(self, book)


class Document:
    """Has the methods of calc_driver.Driver, for one document."""

    def __init__(self, calc, book):
        self._calc, self._book = calc, book

    def __getattr__(self, name):
        return partial(self._calc.ask, name, self._book)

    def click(self, caption, sheet="Start here"):
        self.run(self.buttons(sheet)[caption])

    def answer(self, button, text):
        """A button that asks a question, from the point where it has its answer."""
        self.run(self.buttons("Start here")["Solve"].replace(".Solve?", ".Press?"), button, text)
