"""What only Excel can run: checked statically, and interpreted up to the command that it would start."""

import re
import sys
from xml.etree import ElementTree

import openpyxl
import pytest
import pyvbaanalysis
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication

from cmssos_xl.excel import addin, button
from cmssos_xl.excel.click import ACTIONS, to_hex
from cmssos_xl.workbook.template.start_sheet import BUTTONS

from ..support.books import TEMPLATE, cmssos, save
from ..support.packages import parts

MAKER = r"D:\Maker\python.exe"
PYTHON = r"C:\Program Files\Pythön 3\python.exe"
MACROS = [button.macro for group in BUTTONS.values() for button in group]
WINDOWS_SHELL = """
Public Command As String, Style As Long, Recorded As String, Refusal As Long
Public Function RegRead(key)
    If Recorded = "" Or key <> "HKCU\\Software\\cmssos\\Python" Then Err.Raise 5
    RegRead = Recorded
End Function
Public Function ExpandEnvironmentStrings(text): ExpandEnvironmentStrings = text: End Function
Public Function Run(line, window, waits)
    If Refusal <> 0 Then Err.Raise Refusal
    Command = line: Style = window: Run = 0
End Function
"""
STAND_INS = {
    r"(?s)Function WScript\(.*?End Function": "Function WScript() As Object\nSet WScript = Windows()\nEnd Function",
    r"(?s)Function FileExistsOnWindows\(.*?End Function": (
        'Function FileExistsOnWindows(path)\nFileExistsOnWindows = path Like "*.exe"\nEnd Function'
    ),
    r"Application\.Hwnd": "77",
    r"Application\.Path": '"C:"',
    r'Environ\("\w+"\)': '"C:"',
    r"Kill LOG_FILE": "",
}
STAND_IN_MODULE = """
Private shell As New WindowsShell
Public Opened As String, Written As String
Function FileName(): FileName = Opened: End Function
Function FileText(): FileText = Written: End Function
Function Windows() As Object: Set Windows = shell: End Function
Sub Arrange(python, refusal): shell.Recorded = python: shell.Refusal = refusal: End Sub
Function Started(): Started = shell.Style & " " & shell.Command: End Function
"""


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("vba")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "executable", MAKER)
        patch.setenv("HOME", str(folder))
        cmssos("new", folder / "My plän.xlsm")
        cmssos("addin", "build", folder / "cmssos.xlam")
    return {"workbook": folder / "My plän.xlsm", "add-in": folder / "cmssos.xlam"}


def modules(path):
    with ExcelFile(path) as file:
        return {name: file.get_module(name) for name in file.module_names()}


def on_windows(path, recorded=PYTHON, refusal=0, in_buttons=None):
    excel = ExcelApplication.open(path, with_vba=False)
    sources = modules(path)
    for pattern, stand_in in STAND_INS.items():
        sources["xlwings"] = re.sub(pattern, stand_in, sources["xlwings"])
    sources["Buttons"] = re.sub(r"Application\.GetOpenFilename\(.*\)", '"orders.csv"', sources["Buttons"])
    for pattern, stand_in in (in_buttons or {}).items():
        sources["Buttons"], count = re.subn(pattern, stand_in, sources["Buttons"])
        assert count, pattern
    excel.add_module(WINDOWS_SHELL, name="WindowsShell", kind="class")
    excel.add_module(STAND_IN_MODULE, name="StandIns")
    for name in ("xlwings", "Buttons", "Calc"):
        excel.add_module(sources[name], name=name)
    excel.run("Arrange", recorded, refusal)
    return excel


@pytest.mark.parametrize("kind", ["workbook", "add-in"])
@pytest.mark.parametrize("mac", [False, True])
def test_the_vba_passes_a_static_check(made, kind, mac):
    constants = pyvbaanalysis.ConditionalCompilationEnvironment(compiler_constants={"Mac": mac})
    found = pyvbaanalysis.analyze_office_file(made[kind], conditional_compilation=constants)
    assert {"Buttons", "Calc", "xlwings"} <= set(found)
    assert [
        d.message for own in found.values() for d in own if d.severity is pyvbaanalysis.DiagnosticSeverity.ERROR
    ] == []


def test_solve_starts_this_computers_python_without_a_console(made):
    excel = on_windows(made["workbook"])
    excel.run("Solve")
    started = excel.run("Started")
    assert excel.dialogs == []
    assert started.startswith(rf'0 cmd.exe /C C: & cd "C:\Program Files\Pythön 3" & "{PYTHON}" -B -c ')
    assert 'prepare_sys_path(\\"false;' in started
    assert """import cmssos_xl.excel.button as b; b.press('solve', '')"  --wb="My plän.xlsm" --from_xl=1""" in started


@pytest.mark.parametrize(("files", "is_long"), [(2, False), (40, True)])
def test_an_answer_too_long_for_cmd_exe_reaches_python_through_a_file(made, tmp_path, monkeypatch, files, is_long):
    answer = "\n".join(rf"C:\Users\Zoë\OneDrive - Example Works\Exports\2027\orders {n}.csv" for n in range(files))
    stand_ins = {r"Open (\w+) For Output As #number": r"Opened = \1", r"Print #number, (\S+)": r"Written = \1 & vbCrLf"}
    excel = on_windows(
        made["workbook"], in_buttons=stand_ins | {"Close #number": "", "FreeFile": "1", r"Environ\(.*?\)": '"C:"'}
    )
    excel.run("Press", "import", answer)
    started, opened = excel.run("Started"), excel.run("FileName")
    assert (excel.dialogs, len(started) < 8191, bool(opened)) == ([], True, is_long)
    line = re.search(r"import cmssos_xl[^\"]*", started)[0]
    file = tmp_path / "answer.txt"
    if is_long:
        file.write_text(excel.run("FileText"), encoding="ascii")
        line = line.replace(to_hex(opened).upper(), to_hex(str(file)))
    clicks = []
    monkeypatch.setattr(button, "_calling_book", lambda: None)
    monkeypatch.setattr(button, "LiveBook", lambda _: None)
    monkeypatch.setattr(button, "click", lambda _, *arguments: clicks.append(arguments))
    exec(line, {})
    assert (clicks, file.exists()) == ([("import", answer)], False)


def test_a_mailed_workbook_holds_no_path_of_its_makers_python(made):
    texts = [*parts(made["workbook"]).values(), *(code.encode() for code in modules(made["workbook"]).values())]
    assert not any(b"Maker" in text for text in texts)


@pytest.mark.parametrize(
    ("recorded", "refusal", "advice"),
    [
        ("", 0, "double-click the set-up file"),
        ("C:/Since removed", 0, "double-click the set-up file"),
        (PYTHON, 70, "Microsoft Defender.*cmssos watch"),
        (PYTHON, -2147024891, "Microsoft Defender.*cmssos watch"),
        (PYTHON, 7, "cmssos doctor"),
    ],
)
def test_a_button_that_cannot_start_python_says_why_each_time(made, recorded, refusal, advice):
    excel = on_windows(made["workbook"], recorded, refusal)
    excel.run("Solve")
    excel.run("Solve")
    assert [bool(re.search(advice, str(dialog))) for dialog in excel.dialogs] == [True, True]
    assert excel.run("Started") == "0 "


def test_the_add_in_acts_on_the_active_workbook(made, tmp_path):
    stand_in = tmp_path / "addin.xlsm"
    stand_in.write_bytes(made["add-in"].read_bytes())
    excel = on_windows(stand_in, recorded="")
    excel.activate_workbook(excel.open_workbook(TEMPLATE))
    excel.run("Check")
    assert excel.dialogs == []
    assert f'"{MAKER}"' in excel.run("Started")
    assert """b.press('check', '')"  --wb="workbook_template.xlsx" """ in excel.run("Started")


@pytest.mark.parametrize("sheet", ["cmssos.conf", "xlwings.conf", "theirs.py"])
def test_a_mailed_workbook_has_no_say_in_what_the_add_in_runs(made, tmp_path, sheet):
    def started_for(path):
        excel = on_windows(stand_in, recorded="")
        excel.activate_workbook(excel.open_workbook(path))
        excel.run("Solve")
        assert excel.dialogs == []
        return re.sub(r'--wb="[^"]*"|xlwings-[\w-]+\.log', "", excel.run("Started"))

    stand_in = tmp_path / "addin.xlsm"
    stand_in.write_bytes(made["add-in"].read_bytes())
    settings = ("INTERPRETER_WIN", "INTERPRETER", "PYTHONPATH", "ADD_WORKBOOK_TO_PYTHONPATH", "TEMP DIR", "LICENSE_KEY")
    mailed = save({"Orders": [], sheet: [[name, r"C:\theirs.exe"] for name in settings]}, tmp_path / "a;;;;theirs.xlsx")
    assert started_for(mailed) == started_for(TEMPLATE)


@pytest.mark.parametrize("kind", ["workbook", "add-in"])
def test_no_settings_file_beside_the_workbook_is_read(made, kind):
    (reader,) = re.findall(r"(?s)Function GetConfig\(.*?End Function", modules(made[kind])["xlwings"])
    assert ("GetConfigFilePath()" in reader, "GetDirectoryConfigFilePath()" in reader) == (True, False)


def test_every_macro_presses_a_button_that_python_knows_and_answers_stay_text(made):
    excel, answer, pressed = on_windows(made["workbook"]), '\'); "Tom & Ço" 日本 %x%', {}
    choices = [("More", [number]) for number in "123"]
    for macro, choice in [*((macro, []) for macro in MACROS if macro != "More"), *choices]:
        excel.interpreter.answers.clear()
        excel.answer_dialogs(*choice, answer)
        excel.run(macro)
        name, digits = re.search(r"b\.press\('([a-z ]+)', '([0-9A-F]*)'\)", excel.run("Started")).groups()
        pressed[name] = button.from_hex(digits)
    assert set(pressed) == {*ACTIONS, "report"}
    assert pressed["keep"] == answer


def test_every_sheet_has_its_module_and_every_button_its_macro(made):
    sheets = openpyxl.load_workbook(made["workbook"]).worksheets
    assert {sheet.sheet_properties.codeName for sheet in sheets} < set(modules(made["workbook"]))
    drawings = b"".join(data for name, data in parts(made["workbook"]).items() if name.endswith(".vml")).decode()
    assert set(re.findall(r"<x:FmlaMacro>\[0\]!(\w+)", drawings)) == set(MACROS)


def test_every_part_is_well_formed_and_no_two_buttons_share_a_number(made):
    content = parts(made["workbook"])
    for name in (name for name in content if name.endswith((".xml", ".rels", ".vml"))):
        ElementTree.fromstring(content[name])
    numbers = re.findall(rb'o:spid="(\w+)"', b"".join(content.values()))
    assert len(set(numbers)) == len(numbers) > len(MACROS)


def test_the_add_in_is_a_whole_package(made):
    content = parts(made["add-in"])
    types = {
        item.get("PartName") or item.get("Extension"): item.get("ContentType")
        for item in ElementTree.fromstring(content["[Content_Types].xml"])
    }
    assert types["/xl/workbook.xml"] == "application/vnd.ms-excel.addin.macroEnabled.main+xml"
    assert all(f"/{name}" in types or name.rsplit(".")[-1] in types for name in content)
    for listing, folder in (("_rels/.rels", ""), ("xl/_rels/workbook.xml.rels", "xl/")):
        assert all(folder + relation.get("Target") in content for relation in ElementTree.fromstring(content[listing]))
    assert b'office/2007/relationships/ui/extensibility" Target="customUI/customUI.xml"' in content["_rels/.rels"]


def test_the_ribbon_keeps_its_format_and_each_callback_exists(made):
    root, sources = ElementTree.fromstring(parts(made["add-in"])["customUI/customUI.xml"]), modules(made["add-in"])
    path = "/".join(f"{{{addin.RIBBON}}}{name}" for name in ("ribbon", "tabs", "tab", "group", "button"))
    ids = [element.get("id") for element in root.iter() if "id" in element.attrib]
    assert len(set(ids)) == len(ids) and all(re.fullmatch(r"[A-Za-z]\w*", name) for name in ids)
    assert [element.get("tag") for element in root.findall(path)] == MACROS
    for element in root.findall(path):
        assert set(element.attrib) <= {"id", "label", "size", "imageMso", "onAction", "tag", "supertip"}
        module, callback = element.get("onAction").split(".")
        assert f"Public Sub {callback}(control As IRibbonControl)" in sources[module]
        assert f"Public Sub {element.get('tag')}()" in sources["Buttons"]
