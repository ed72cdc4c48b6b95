"""Saves files so that nothing is lost: not the old file, and not the new content."""

import contextlib
import errno
import os
import shutil
import stat
import tempfile
import uuid
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_documents_path


class Saved(NamedTuple):
    path: Path
    note: str = ""
    """Why it is not where it was wanted."""


def replace_file(path: Path, data: bytes) -> None:
    """A kill or a full disk leaves the old file whole."""
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex[:12]}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def save(path: Path, data: bytes, obstacle: str = "") -> Saved:
    """At `path`, or under another name where that is taken or `obstacle` forbids it."""
    try:
        if path.is_char_device() or path.is_fifo():
            path.write_bytes(data)
            return Saved(path)
        if not (obstacle := obstacle or obstacle_at(path)):
            replace_file(path, data)
            return Saved(path)
    except OSError as error:
        in_use = error.errno == errno.EACCES and os.path.exists(path)  # noqa: PTH110
        obstacle = "is open in another program" if in_use else f"cannot be written ({error.strerror})"
    for folder in (path.parent, own_folder(), Path(tempfile.gettempdir())):
        with contextlib.suppress(OSError):
            other = next(
                p for n in range(2, 10**6) if not (p := folder / f"{path.stem[:150]} ({n}){path.suffix}").exists()
            )
            replace_file(other, data)
            return Saved(other, f"{path.name} {obstacle}, so this was saved as {other}.")
    raise OSError(errno.EIO, f"it {obstacle}, and no other folder would take it", str(path))


def own_folder() -> Path:
    """For files that have no folder of their own."""
    return user_documents_path() / "cmssos"


def obstacle_at(path: Path) -> str:
    if not path.exists():
        return ""
    if path.is_dir():
        return "is a folder"
    # On macOS and Linux an open workbook can be replaced, and the next save in Excel would undo that.
    if any(path.with_name(lock).exists() for lock in (f"~${path.name}", f".~lock.{path.name}#")):
        return "is open in Excel or LibreOffice"
    return "" if path.stat().st_mode & stat.S_IWUSR and os.access(path, os.W_OK) else "is read-only"
