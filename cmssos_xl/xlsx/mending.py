"""Mends the faults for which Excel would offer a repair, and which LibreOffice does not show.

pyOfficeEditor puts a sheet's buttons after its tables, and pyOpenVBA leaves a blanked cache in the VBA project. A cell
may also hold a number that is not finite, which is cleared.
"""

import io
import re
import zipfile

from pyofficeeditor._xml import Element, XmlDocument, local_name
from pyofficeeditor.excel._schema import WORKSHEET_CHILD_ORDER
from pyofficeeditor.opc import OpcPackage

VBA_PART = "xl/vbaProject.bin"
WITHOUT_CACHE = bytes.fromhex("cc61ffff000000")
"""The stream _VBA_PROJECT as [MS-OVBA] 2.3.4.1 has it written: version 0xFFFF, and no compiled code."""
_NOT_FINITE = re.compile(rb"<v>(?:nan|-?inf)</v>")
_AFTER_THE_CELLS = re.compile(rb"</sheetData>|<sheetData/>")


def mended(data: bytes) -> bytes:
    """Return the workbook without these faults. One that has none is returned as it is."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        sheets = {name: archive.read(name) for name in names if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)}
    menders = {name: _sound_sheet for name, part in sheets.items() if _sound_sheet(part) != part}
    if VBA_PART in names:
        menders[VBA_PART] = _without_blanked_cache
    if not menders:
        return data
    package = OpcPackage.from_bytes(data)
    changed = False
    for name, mend in menders.items():
        old = package.read(name)
        if (new := mend(old)) != old:
            package.write(name, new)
            changed = True
    return package.to_bytes() if changed else data


def _sound_sheet(part: bytes) -> bytes:
    return _in_schema_order(_NOT_FINITE.sub(b"", part))


def _in_schema_order(part: bytes) -> bytes:
    end = _AFTER_THE_CELLS.search(part)
    tail = part[end.end() : part.rfind(b"</")] if end else b""
    if not end or b"AlternateContent" not in tail:
        return part
    elements = list(XmlDocument.parse(b"<tail>" + tail + b"</tail>").root.elements())
    ordered = sorted(elements, key=_position)
    if ordered == elements:
        return part
    return part[: end.end()] + "".join(element.to_xml() for element in ordered).encode() + part[part.rfind(b"</") :]


def _position(element: Element) -> int:
    """An AlternateContent belongs where the element inside it does."""
    name = local_name(element.name)
    if name in WORKSHEET_CHILD_ORDER:
        return WORKSHEET_CHILD_ORDER.index(name)
    inner = next(element.elements(), None)
    return len(WORKSHEET_CHILD_ORDER) if inner is None else _position(inner)


def _without_blanked_cache(part: bytes) -> bytes:
    """A cache that Excel itself wrote is left alone, and so is a project that cannot be read."""
    from pyopenvba.cfb import CFB
    from pyopenvba.exceptions import PyOpenVBAError

    try:
        file = CFB.from_bytes(part)
        stream = file.get_stream_in_storage("VBA", "_VBA_PROJECT")
    except (PyOpenVBAError, KeyError):
        return part
    if stream == WITHOUT_CACHE or any(stream[len(WITHOUT_CACHE) :]):
        return part
    file.write_stream_in_storage("VBA", "_VBA_PROJECT", WITHOUT_CACHE)
    return file.to_bytes()
