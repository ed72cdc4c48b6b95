"""Saves files so that nothing is lost: not the old file, and not the new content."""

import contextlib
import errno
import hashlib
import os
import shutil
import stat
import tempfile
import uuid
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_documents_path

from .crash_log import log_path

READ_ONLY_FOLDER = "is in a read-only folder"


class Saved(NamedTuple):
    path: Path
    note: str = ""
    """What to tell the planner, such as why it is not where it was wanted."""
    is_elsewhere: bool = False


def replace_file(path: Path, data: bytes) -> None:
    """Replace a file in one step, so that a kill or a full disk leaves the old one whole."""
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
    """Save at `path`, or under another name where that is taken or `obstacle` forbids it."""
    try:
        if path.is_char_device() or path.is_fifo():
            path.write_bytes(data)
            return Saved(path)
        if not (obstacle := obstacle or obstacle_at(path)):
            replace_file(path, data)
            return Saved(path)
    except OSError as error:
        obstacle = _obstacle_in(error)
    folders = [path.parent, own_folder(), Path(tempfile.gettempdir())]
    for folder in folders[1:] if obstacle == READ_ONLY_FOLDER else folders:
        with contextlib.suppress(OSError):
            other = next(
                p for n in range(2, 10**6) if not (p := folder / f"{path.stem[:150]} ({n}){path.suffix}").exists()
            )
            replace_file(other, data)
            return Saved(other, f"{path.name} {obstacle}, so this was saved as {other}.", is_elsewhere=True)
    raise OSError(errno.EIO, f"it {obstacle}, and no other folder would take it", str(path))


def own_folder() -> Path:
    """Return the folder for files that have none of their own."""
    return user_documents_path() / "cmssos"


def writing_alone(path: Path) -> contextlib.AbstractContextManager[object]:
    """Return the lock that makes this user's commands take turns at a file."""
    from filelock import FileLock

    name = hashlib.sha256(os.path.normcase(path.resolve()).encode(errors="replace")).hexdigest()[:16]
    return FileLock(log_path().with_name(f"{name}-file.lock"), is_singleton=True)


def obstacle_at(path: Path) -> str:
    """Say why a file should not be written, in words that follow its name."""
    # Windows marks many folders as read-only that take files all the same.
    if os.name != "nt" and path.parent.is_dir() and not _is_writable(path.parent):
        return READ_ONLY_FOLDER
    if not path.exists():
        return ""
    if path.is_dir():
        return "is a folder"
    # On macOS and Linux an open workbook can be replaced, and the next save in Excel would undo that.
    if any(path.with_name(lock).exists() for lock in (f"~${path.name}", f".~lock.{path.name}#")):
        return "is open in Excel or LibreOffice"
    return "" if _is_writable(path) else "is read-only"


def _is_writable(path: Path) -> bool:
    return bool(path.stat().st_mode & stat.S_IWUSR) and os.access(path, os.W_OK)


def _obstacle_in(error: OSError) -> str:
    """Say why a write failed. An error that names only the temporary file means that the folder takes no file."""
    if error.errno not in (errno.EACCES, errno.EPERM, errno.EROFS):
        return f"cannot be written ({error.strerror})"
    made_no_draft = error.filename2 is None and str(error.filename).endswith(".tmp")
    return READ_ONLY_FOLDER if made_no_draft else "is open in another program"
