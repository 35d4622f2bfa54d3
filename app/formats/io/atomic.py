"""Writing a file so that a crash or a full disk leaves either the old one or the new one, whole."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from resources.messages import UserError, tr


class WriteError(UserError):
    """A file could not be written; whatever was there before is untouched."""


def os_cause(error: OSError) -> str:
    """Why the system refused, in the user's words."""
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return tr("the disk is full")
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        return tr("the file or its folder is protected")
    if error.errno in (errno.ENOENT, errno.ENOTDIR):
        return tr("the file or its folder does not exist")
    if error.errno == errno.EISDIR:
        return tr("it is a folder")
    return error.strerror or str(error)


def write_error(path: Path, cause: str) -> WriteError:
    return WriteError(tr("{file} could not be written: {cause}. The old files are unchanged.", file=path, cause=cause))


def is_writable(path: Path) -> bool:
    """Whether a file could be made or replaced there. A read-only mark is honoured even for an administrator."""
    places = [path.parent, path] if os.path.exists(path) else [path.parent]
    return all(os.access(place, os.W_OK) and place.stat().st_mode & 0o222 for place in places)


@contextmanager
def atomic_path(path: Path | str) -> Iterator[Path]:
    """A temporary path with the same extension, which takes the place of `path` if the block ends well."""
    shown = Path(path)
    target = Path(os.path.realpath(path))  # a symbolic link stays one
    temporary = target.with_name(f"{_temporary_prefix(target)}{secrets.token_hex(4)}{target.suffix}")
    try:
        if target.is_dir():
            raise OSError(errno.EISDIR, "")
        if target.parent.is_dir() and not is_writable(target):
            raise OSError(errno.EACCES, "")
        yield temporary
        flush(temporary)
        with suppress(OSError):  # there may be no old file, and some shared drives have no modes
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
        _sync_folder(target.parent)
    except OSError as error:
        raise write_error(shown, os_cause(error)) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def atomic_write(path: Path | str, content: bytes | str) -> None:
    """Write bytes, or text as UTF-8 with its line ends as they are."""
    with atomic_path(path) as temporary:
        temporary.write_bytes(content.encode() if isinstance(content, str) else content)


def flush(path: Path) -> None:
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def remove_leftovers(path: Path) -> None:
    """Delete the temporary files of writes to `path` that were killed. Only for whoever holds its lock."""
    prefix = _temporary_prefix(path)
    with suppress(OSError):
        for name in os.listdir(path.parent):
            if name.startswith(prefix):
                (path.parent / name).unlink()


def _temporary_prefix(path: Path) -> str:
    return f".{path.name[:60]}.part-"


def _sync_folder(folder: Path) -> None:
    with suppress(OSError):  # Windows cannot open a folder
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
