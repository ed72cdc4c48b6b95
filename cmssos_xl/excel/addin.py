"""The ribbon add-in, made from xlwings' starter for custom add-ins."""

import os
import shutil
import sys
import tempfile
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring

from pyofficeeditor.excel import CellRef, Workbook
from pyopenvba import ExcelFile

from ..workbook.template.start_sheet import BUTTONS
from ..xlsx.mending import mended
from . import modules
from .interpreter import configuration

PROJECT = "cmssos"
CONFIG = f"{PROJECT}.conf"
RIBBON = "http://schemas.microsoft.com/office/2006/01/customui"


def installed_path() -> Path | None:
    """Return the add-in's place, in the folder that Excel loads when it starts. It is None where there is no Excel."""
    if sys.platform == "win32":
        return Path(os.environ["APPDATA"], "Microsoft", "Excel", "XLSTART", f"{PROJECT}.xlam")
    if sys.platform == "darwin":
        office = Path.home() / "Library/Group Containers/UBF8T346G9.Office"
        return office / "User Content.localized/Startup.localized/Excel" / f"{PROJECT}.xlam"
    return None


def is_outdated(path: Path) -> bool:
    """Say whether this add-in's VBA differs from today's. Earlier ones took their settings from the active workbook."""
    with ExcelFile(path) as file:
        return file.get_module("xlwings").split() != modules.addin_xlwings(PROJECT).split()


def make_addin() -> bytes:
    """Return the add-in, as an .xlam file."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(shutil.copyfile(modules.xlwings_file("quickstart_addin_ribbon.xlam"), Path(folder) / "addin.xlam"))
        with ExcelFile(path) as file:
            project = file.vba_project()
            project.delete_module("RibbonMyAddin")
            file.set_module("xlwings", modules.addin_xlwings(PROJECT))
            for name in ("Buttons", "Calc", "Ribbon"):
                project.add_module(name, modules.own_module(name))
            file.save()
        book = Workbook.from_bytes(path.read_bytes())
    sheet = book.rename_sheet(book.sheet_names[0], CONFIG)
    for cell, _ in list(sheet.cell_elements()):
        sheet.clear_cell(cell)
    for row, pair in enumerate(configuration(sys.executable), 1):
        for column, text in enumerate(pair, 1):
            sheet.set_value(CellRef(row, column), text or None)
    book.package.write("customUI/customUI.xml", _ribbon())
    return mended(book.to_bytes())


def _ribbon() -> bytes:
    root = Element("customUI", xmlns=RIBBON)
    tab = SubElement(SubElement(SubElement(root, "ribbon"), "tabs"), "tab", id="cmssosTab", label=PROJECT)
    for number, (title, buttons) in enumerate(BUTTONS.items()):
        group = SubElement(tab, "group", id=f"cmssosGroup{number}", label=title)
        for label, macro, tip, icon in buttons:
            action = {"onAction": "Ribbon.CmssosClicked", "tag": macro}
            SubElement(
                group, "button", action, id=f"cmssos{macro}", label=label, size="large", imageMso=icon, supertip=tip
            )
    return tostring(root, encoding="utf-8", xml_declaration=True)
