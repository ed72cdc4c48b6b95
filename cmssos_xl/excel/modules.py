"""The VBA modules: ours from text files, and xlwings' from the installed package, so that versions match."""

import re
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path

SETTLED = {'App = "Microsoft Excel"': True, "VBA7": True, "Win64": True}
"""Conditions whose branches declare the same names twice, which LibreOffice cannot compile."""
_DIRECTIVE = re.compile(r"\s*#(If|ElseIf|Else|End If)\b\s*(.*?)(?: Then.*)?$")


def own_module(name: str) -> str:
    """Return the text of one of our VBA modules."""
    return _with_crlf(files(__package__).joinpath(f"vba/{name}.bas").read_text(encoding="ascii"))


def xlwings_file(name: str) -> Path:
    """Return the path of a file in xlwings' package, without importing xlwings."""
    spec = find_spec("xlwings")
    assert spec and spec.origin
    return Path(spec.origin).parent / name


def standalone_xlwings() -> str:
    """Return xlwings' module for a workbook, changed so that LibreOffice, which ignores #If, compiles it too.

    The 64-bit declarations that remain are for xlwings' UDF server, which is never called.
    """
    code = _without_settled_conditions(_read("xlwings.bas"))
    code = _replace(code, r"(?s)\nFunction SaveConfigToFile\(.*?\nEnd Function", "")
    code = _replace(code, r"#Const App = .*\n", "")
    code = _replace(code, r"    Dim d As Dictionary\n", "")
    code = _replace(code, r"    Dim d As Object\n", "")
    code = _replace(code, r"(\nFunction GetConfigFromSheet\(.*\n)", r"\1    Dim d As Object\n")
    return _with_crlf(code)


def dictionary_class() -> str:
    """Return the Dictionary class, which xlwings' module needs on a Mac."""
    code = _read("addin/Dictionary.cls")
    for name, value in (("Binary", 0), ("Text", 1), ("Database", 2)):
        code = _replace(code, rf"(?m)^(    {name}Compare) = VBA\.vb{name}Compare", rf"\1 = {value}")
    return _with_crlf(code)


def addin_xlwings(project: str) -> str:
    """Return xlwings' module for an add-in."""
    code = _replace(_read("xlwings_custom_addin.bas"), '"myaddin"', f'"{project}"')
    # The active workbook may come from anyone, and its settings sheet would come before the add-in's own.
    return _with_crlf(_replace(code, r"(?s) *'Workbook Sheet Config\n.*?(?= *'Add-in Sheet Config)", ""))


def _read(name: str) -> str:
    code = xlwings_file(name).read_text(encoding="cp1252", errors="replace")
    if name.endswith(".bas"):
        code = _deaf_to_the_workbook(code)
    # The settings sheet is hidden, and never the active one.
    code = code.replace("In Range(sht.Range(", "In sht.Range(sht.Range(")
    # A workbook may have been made on another computer, so Buttons.bas looks for this one's cmssos first.
    code = code.replace('interpreter = GetConfig("INTERPRETER_WIN", "")', "interpreter = FindPython()", 1)
    # On a Mac without the script that starts Python, xlwings would advise a command of its own.
    code = re.sub(r'"To enable RunPython, [^"]*"', "HowToInstall()", code)
    # Excel allows a comment after a directive, but other interpreters of VBA do not.
    return re.sub(r"(?m)^( *#(?:If|Const) [^'\n]*?) *'.*$", r"\1", code)


def _deaf_to_the_workbook(code: str) -> str:
    """Remove each way in which a mailed workbook, or a file beside it, could choose the code that is run."""
    # A settings file in the workbook's folder.
    code = _replace(code, r"(?s)    ' Directory Config\n.*?(?=    ' User Config)", "")
    # Python code in a sheet whose name ends in .py.
    code = _replace(code, r"(?s)(    uses_embedded_code = False\n)    For i = 1 To 2\n.*?    Next i\n", r"\1")
    # The workbook's path, which would stand unquoted in the command line, and go onto Python's own after a semicolon.
    return code.replace('";" & ActiveFullName & ";" & ThisFullName & ";"', '";;;"')


def _replace(code: str, pattern: str, replacement: str) -> str:
    changed, count = re.subn(pattern, replacement, code, count=1)
    if not count:
        raise RuntimeError(f"this release of xlwings has changed its VBA: {pattern} is not in it")
    return changed


def _with_crlf(code: str) -> str:
    return code.replace("\n", "\r\n")


def _without_settled_conditions(code: str) -> str:
    kept: list[str] = []
    # For each open #If: None if it stays, else whether its current branch is the one that holds.
    open_: list[bool | None] = []
    for line in code.split("\n"):
        keep = False not in open_
        if directive := _DIRECTIVE.match(line):
            word = directive[1]
            if word == "If":
                open_.append(SETTLED.get(directive[2]))
            keep = open_[-1] is None and False not in open_
            if word == "End If":
                open_.pop()
            elif word != "If" and open_[-1] is not None:
                open_[-1] = False
        if keep:
            kept.append(line)
    return "\n".join(kept)
