"""Tells a copy that is as cmssos wrote it from one that the planner has since changed."""

import hashlib
import io
import zipfile
from pathlib import Path

from .package import ZIP_ERRORS


def with_checksum(data: bytes) -> bytes:
    """Return the workbook with a checksum that shows whether it has been saved since.

    The checksum is the archive's comment, which spreadsheet programs ignore, and drop when they save.
    """
    buffer = io.BytesIO(data)
    with zipfile.ZipFile(buffer, "a") as archive:
        archive.comment = _checksum(archive)
    return buffer.getvalue()


def was_edited(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.comment != _checksum(archive)
    except ZIP_ERRORS:
        return False


def _checksum(archive: zipfile.ZipFile) -> bytes:
    checksums = [(item.filename, item.CRC) for item in archive.infolist()]
    return b"cmssos " + hashlib.sha256(repr(checksums).encode()).hexdigest()[:16].encode()
