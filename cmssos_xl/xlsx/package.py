"""Opens a workbook file, or says what it is instead and how to save it."""

import io
import zipfile
import zlib
from pathlib import Path

from .. import size_limits
from ..findings import Refusal
from .dialects import in_ordinary_dialect

SAVE_AS = "Open it in Excel, choose File > Save As, and pick Excel Workbook (.xlsx)."
DAMAGED = "This workbook is damaged or incomplete. Open it in Excel, let Excel repair it, and save it again."
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError, OSError)

_OLE_SIGNATURE = bytes.fromhex("d0cf11e0a1b11ae1")


def load_package(path: Path) -> bytes:
    """Return the bytes of an .xlsx or .xlsm, in the ordinary dialect even if the file is in another."""
    data = _read(path)
    if not data.startswith(b"PK"):
        raise Refusal(_what_else(path, data))
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _refuse_other_packages(archive)
            return in_ordinary_dialect(archive) or data
    except (*ZIP_ERRORS, KeyError) as error:
        raise Refusal(DAMAGED) from error


def too_large(what: str, size: int, most: int, sheet: str | None = None) -> Refusal:
    """Return the refusal of a file or sheet that is too large. Sizes are in bytes."""
    sizes = f"{size / size_limits.MEGABYTE:,.0f} MB, and at most {most // size_limits.MEGABYTE} MB can be read"
    return Refusal(f"{what} {sizes}. Copy the planning tables into a new workbook.", sheet)


def _read(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise Refusal(f"There is no workbook at {path}. Check the name and the folder.")
        if (size := path.stat().st_size) > size_limits.FILE_BYTES:
            raise too_large("This file is", size, size_limits.FILE_BYTES)
        return path.read_bytes()
    except OSError as error:
        raise Refusal(f"{path} cannot be read ({error.strerror}). Close it elsewhere, or copy it.") from error


def _what_else(path: Path, data: bytes) -> str:
    if path.name.startswith("~$"):
        return f"This is the lock file that Excel keeps beside an open workbook. Use {path.name[2:]}."
    if not data:
        return "This file is empty. If it is in a cloud folder, download it first."
    if data.startswith(_OLE_SIGNATURE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            return (
                "This workbook is protected by a password. In Excel, choose File > Info > Protect Workbook > "
                "Encrypt with Password, clear the password, and save a copy."
            )
        return f"This is an old Excel 97-2003 file (.xls), or one protected by a password. {SAVE_AS}"
    if path.suffix.lower() in (".csv", ".tsv", ".txt"):
        return (
            "This is a text file (.csv), which holds one table, and a plan needs several. Make a workbook with "
            '"cmssos new plan.xlsx --blank", and bring each table in with "cmssos import".'
        )
    return f"This is not an Excel workbook, whatever its name says, or it is damaged. {SAVE_AS}"


def _refuse_other_packages(archive: zipfile.ZipFile) -> None:
    if (unpacked := sum(item.file_size for item in archive.infolist())) > size_limits.UNPACKED_BYTES:
        raise too_large("Unpacked, this file is", unpacked, size_limits.UNPACKED_BYTES)
    names = {name.replace("\\", "/").lower() for name in archive.namelist()}
    if "content.xml" in names:
        raise Refusal("This is an OpenDocument file (.ods). Choose File > Save As, and pick Excel 2007-365 (.xlsx).")
    if "xl/workbook.bin" in names:
        raise Refusal(f"This is a binary workbook (.xlsb). {SAVE_AS}")
    if any(name.endswith(".iwa") for name in names):
        raise Refusal("This is a Numbers file. In Numbers, choose File > Export To > Excel (.xlsx).")
    if "_rels/.rels" not in names or names & {"word/document.xml", "ppt/presentation.xml"}:
        raise Refusal("This is not an Excel workbook but another kind of packed file. Pick the .xlsx itself.")
