"""Writing a file so that a crash or a full disk leaves either the old one or the new one, whole."""

import errno
import os
import secrets
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from resources import system
from resources.messages import UserError, tr


class WriteError(UserError):
    """A file could not be written; whatever was there before is untouched."""


def os_cause(error: OSError) -> str:
    """Why the system refused, in the user's words."""
    path = error.filename if isinstance(error.filename, str | Path) else ""
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return tr("the disk is full")
    if system.is_in_use(error):
        return tr("it is in use by another program")
    if path and system.is_placeholder(path):
        return tr("it is kept online only, and could not be downloaded")
    if system.is_disconnected(error):
        return tr("the network drive cannot be reached")
    if error.errno == errno.ENAMETOOLONG or (error.errno == errno.ENOENT and path and system.is_too_long(path)):
        return tr("its name or its path is too long")
    if path and system.is_refused_name(Path(path).name):
        return tr("Windows does not allow this name")
    if error.errno == errno.EISDIR or (path and error.errno == errno.EACCES and _is_windows_folder(path)):
        return tr("it is a folder")
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        return tr("the file or its folder is protected")
    if error.errno in (errno.ENOENT, errno.ENOTDIR):
        return tr("the file or its folder does not exist")
    return error.strerror or str(error)


def _is_windows_folder(path: Path | str) -> bool:
    """Windows denies access to a folder that is opened as a file, and also to one that is protected."""
    try:
        return system.is_windows() and os.listdir(path) is not None
    except OSError:
        return False


def write_error(path: Path, cause: str) -> WriteError:
    return WriteError(tr("{file} could not be written: {cause}. The old files are unchanged.", file=path, cause=cause))


def is_writable(path: Path) -> bool:
    """Whether a file could be made or replaced there."""
    try:
        _try_writing(path)
    except OSError:
        return False
    return True


def check_writable(path: Path | str) -> None:
    """Raise now the WriteError that writing would, so that no long work is done in vain."""
    try:
        _try_writing(system.real_path(path))
    except OSError as error:
        raise write_error(Path(path), os_cause(error)) from error


def _try_writing(path: Path) -> None:
    """A folder's mode tells nothing: Windows marks Documents read-only, and a share has rules of its own.

    A file's read-only mark is honoured, even for an administrator. The file is not opened: closing it would lift the
    locks that SQLite holds on it.
    """
    if system.is_refused_name(path.name):
        raise OSError(errno.EINVAL, "", path)
    if os.path.isdir(path):
        raise OSError(errno.EISDIR, "")
    if os.path.exists(path) and not (os.access(path, os.W_OK) and path.stat().st_mode & 0o222):
        raise OSError(errno.EACCES, "")
    trial = _temporary_path(path)
    trial.touch(exist_ok=False)
    with suppress(OSError):
        system.remove_file(trial)


@contextmanager
def atomic_path(path: Path | str) -> Iterator[Path]:
    """A temporary path with the same extension, which takes the place of `path` if the block ends well."""
    check_writable(path)
    target = system.real_path(path)  # a symbolic link stays one
    temporary = _temporary_path(target)
    try:
        yield temporary
        flush(temporary)
        system.copy_permissions(target, temporary)
        system.replace_file(temporary, system.unlimited_path(target))
        _sync_folder(target.parent)
    except OSError as error:
        raise write_error(Path(path), os_cause(error)) from error
    finally:
        with suppress(OSError):
            system.remove_file(temporary)


def atomic_write(path: Path | str, content: bytes | str) -> None:
    """Write bytes, or text as UTF-8 with its line ends as they are."""
    with atomic_path(path) as temporary:
        temporary.write_bytes(content.encode() if isinstance(content, str) else content)


def flush(path: Path) -> None:
    with system.with_retries(lambda: path.open("rb+")) as file:
        system.sync_to_disk(file.fileno())


def remove_leftovers(path: Path) -> None:
    """Delete the temporary files of writes to `path` that were killed. Only for whoever holds its lock."""
    prefix = unicodedata.normalize("NFC", _temporary_prefix(path))  # some drives list accents decomposed
    with suppress(OSError):
        for name in os.listdir(path.parent):
            if unicodedata.normalize("NFC", name).startswith(prefix):
                (path.parent / name).unlink()


def _temporary_path(path: Path) -> Path:
    return system.unlimited_path(path.with_name(f"{_temporary_prefix(path)}{secrets.token_hex(4)}{path.suffix}"))


def _temporary_prefix(path: Path) -> str:
    return f".{path.name[:60]}.part-"


def _sync_folder(folder: Path) -> None:
    with suppress(OSError):  # Windows cannot open a folder
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
