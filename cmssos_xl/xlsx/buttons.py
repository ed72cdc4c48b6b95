"""Puts form buttons on a sheet, and takes them off."""

import re
from collections.abc import Collection
from typing import NamedTuple

from pyofficeeditor.excel import Worksheet

from .saved_copy import RELATION

_VML_SHAPE = re.compile(r"<v:shape\s.*?</v:shape>", re.DOTALL)


class Frame(NamedTuple):
    """Where a button stands, in points."""

    left: float
    top: float
    width: float
    height: float


def add_button(sheet: Worksheet, label: str, macro: str, frame: Frame) -> None:
    """Add a button that looks the same in Excel and in LibreOffice."""
    # The library uses this prefix without declaring it, and numbers a button before it has made its drawing.
    if not sheet._root.has("xmlns:r"):
        sheet._root.set("xmlns:r", RELATION)
    part = sheet._vml_part()
    package = sheet.workbook.package
    sheet.add_form_control(f"cmssos {label}", text=label, macro=macro, **frame._asdict())
    drawing = package.read(part).decode()
    newest = drawing.rindex("<v:shape ")
    package.write(part, (drawing[:newest] + _for_libreoffice(drawing[newest:], label)).encode())


def remove_buttons(sheet: Worksheet, macros: Collection[str]) -> None:
    """Remove the buttons that call one of these macros."""
    for shape in list(sheet.shapes):
        if (shape.macro or "").rpartition("!")[2] in macros:
            sheet.remove_shape(shape.name)
    # A button may also stand in the older kind of drawing alone, which has no shapes.
    package = sheet.workbook.package
    for relation in package.relationships(sheet.part_name).by_type(f"{RELATION}/vmlDrawing"):
        if not package.has_part(relation.target_part):  # openpyxl loses all but the first nine.
            package.relationships(sheet.part_name).remove(relation.id)
            for element in list(sheet._root.children_named("legacyDrawing")):
                sheet._root.remove(element)
            continue
        drawing = package.read(relation.target_part).decode()
        package.write(
            relation.target_part, _VML_SHAPE.sub(lambda shape: _unless_ours(shape[0], macros), drawing).encode()
        )


def _for_libreoffice(shape: str, label: str) -> str:
    """Fit a button to LibreOffice, which shows a caption only if that has a font, and takes offsets as pixels."""

    def in_pixels(anchor: re.Match[str]) -> str:
        numbers = map(int, anchor[0].split(","))
        return ", ".join(str(number * 2 // 3 if index % 2 else number) for index, number in enumerate(numbers))

    shape = shape.replace(f">{label}</div>", f'><font face="Calibri" size="220" color="#000000">{label}</font></div>')
    return re.sub(r"(?<=<x:Anchor>)[\d, ]+", in_pixels, shape, count=1)


def _unless_ours(shape: str, macros: Collection[str]) -> str:
    macro = re.search(r"<x:FmlaMacro>[^<]*?(\w+)</", shape)
    return "" if macro and macro[1] in macros else shape
