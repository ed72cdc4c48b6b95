"""Mends two faults of a macro workbook, for which Excel would offer a repair. LibreOffice shows neither.

pyOfficeEditor puts a sheet's buttons after its tables, and pyOpenVBA leaves a blanked cache in the VBA project. New
workbooks are mended as they are made, and those of format 2's release whenever a copy is written.
"""

import io
import re
import sys
import zipfile
from pathlib import Path

from pyofficeeditor._xml import Element, XmlDocument, local_name
from pyofficeeditor.excel._schema import WORKSHEET_CHILD_ORDER
from pyofficeeditor.opc import OpcPackage

from ..files import obstacle_at, replace_file

VBA_PART = "xl/vbaProject.bin"
WITHOUT_CACHE = bytes.fromhex("cc61ffff000000")
"""The stream _VBA_PROJECT as [MS-OVBA] 2.3.4.1 has it written: version 0xFFFF, and no compiled code."""
_AFTER_THE_CELLS = re.compile(rb"</sheetData>|<sheetData/>")


def mended(data: bytes) -> bytes:
    """Return the workbook without these faults. One that has none is returned as it is."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
    if not any(name == VBA_PART or name.startswith("xl/ctrlProps/") for name in names):
        return data
    package = OpcPackage.from_bytes(data)
    menders = {name: _in_schema_order for name in names if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)}
    if VBA_PART in names:
        menders[VBA_PART] = _without_blanked_cache
    changed = False
    for name, mend in menders.items():
        old = package.read(name)
        if (new := mend(old)) != old:
            package.write(name, new)
            changed = True
    if changed:
        return package.to_bytes()
    return data


def remedy(name: str, data: bytes) -> str:
    """Say what to do about a workbook that has these faults. For a sound one there is nothing to say."""
    if mended(data) is data:
        return ""
    return (
        f"{name} was made by an earlier cmssos, with a fault that Excel may offer to repair. Say No if it does, and "
        f'use the mended copy that this makes: cmssos new "{Path(name).stem} 2.xlsm" --from "{name}"'
    )


def _in_schema_order(part: bytes) -> bytes:
    end = _AFTER_THE_CELLS.search(part)
    tail = b""
    if end:
        tail = part[end.end() : part.rfind(b"</")]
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
    if inner is None:
        return len(WORKSHEET_CHILD_ORDER)
    return _position(inner)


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


if __name__ == "__main__":
    # The set-up mends the workbook that an earlier set-up made, before it opens it.
    path = Path(sys.argv[1])
    if not obstacle_at(path) and (sound := mended(found := path.read_bytes())) is not found:
        replace_file(path, sound)
