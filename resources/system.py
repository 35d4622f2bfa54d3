"""What differs between Windows, macOS and Linux, and between local, shared and synced drives.

The system is looked up at each call, so that tests can impose another one's behaviour.
"""

import ctypes
import errno
import glob
import io
import os
import re
import stat
import sys
import time
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

Result = TypeVar("Result")

PLATFORM: str = sys.platform
WINDOWS_PATH_LIMIT = 260  # with the final null, unless an administrator has lifted it
RETRY_PAUSES = (0.01, 0.03, 0.06, 0.1, 0.2, 0.4, 0.6, 0.8, 0.8)  # seconds

_SHARING_VIOLATIONS = (32, 33, 1224)  # Windows' codes for a file that is open, locked or mapped elsewhere
_NETWORK_FAILURES = (51, 53, 55, 59, 64, 67, 121, 1222, 1231)  # and for a server that does not answer
_CONTENT_IS_REMOTE = 0x1000 | 0x40000 | 0x400000  # Windows' OFFLINE, RECALL_ON_OPEN and RECALL_ON_DATA_ACCESS
_DATALESS = 0x40000000  # macOS's SF_DATALESS
_FRENCH, _ERROR_ICON, _BELOW_NORMAL, _THIS_PROCESS = 0x0C, 0x10, 0x4000, -1  # in Windows' own interface
_DRIVES_OWN_FOLDERS = {"$recycle.bin", "system volume information", "#recycle", "#snapshot", "@eadir", "@recycle"}
_FORBIDDEN_CHARACTERS = re.compile(r'[<>:"/\\|?*\x00-\x1f]')
_DEVICE_NAME = re.compile(r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[1-9¹²³])(?= *(\.|$))", re.IGNORECASE)


def is_windows() -> bool:
    return PLATFORM == "win32"


def is_macos() -> bool:
    return PLATFORM == "darwin"


def real_path(path: Path | str) -> Path:
    """The absolute path with links followed, to use or show. Windows' `Z:` stays, and is not made `\\\\server`."""
    real = os.path.realpath(path)
    if drive := os.path.splitdrive(os.path.abspath(path))[0]:
        root = os.path.realpath(drive + os.path.sep).rstrip(os.path.sep) + os.path.sep
        if os.path.normcase(real + os.path.sep).startswith(os.path.normcase(root)):
            real = drive + os.path.sep + real[len(root) :]
    return Path(real)


def path_key(path: Path | str) -> str:
    """The same text for every spelling of one place, to compare or to index by. It is not a path to open."""
    real = os.path.realpath(path)
    if is_macos():
        return name_key(real)
    return real.lower() if is_windows() else real


def name_key(name: str) -> str:
    """Equal for names that some system takes for one: macOS ignores case and how accents are composed."""
    return unicodedata.normalize("NFC", name).casefold()


def same_file(first: Path | str, second: Path | str) -> bool:
    """Whether two paths lead to one file, which need not exist yet.

    Paths decide. File ids only add hard links and second mounts, since shares give zero, equal or changing ones.
    """
    keys = path_key(first), path_key(second)
    if keys[0] == keys[1]:
        return True
    try:
        one, other = os.stat(first), os.stat(second)
    except OSError:
        return False
    if (one.st_size, one.st_mtime_ns, one.st_ctime_ns) != (other.st_size, other.st_mtime_ns, other.st_ctime_ns):
        return False
    is_respelt = name_key(keys[0]) == name_key(keys[1])  # a drive that ignores case, on a system that does not
    return is_respelt or (one.st_ino != 0 and os.path.samestat(one, other))


def portable_name(text: str) -> str:
    """`text`, changed no more than it must be to name a file on every system, with room left for an extension."""
    name = _FORBIDDEN_CHARACTERS.sub("_", text)
    name = name.encode(errors="replace")[:200].decode(errors="ignore").rstrip(". ")
    if device := _DEVICE_NAME.match(name):
        name = f"{device[0]}_{name[device.end() :]}"
    return name or "_"


def is_refused_name(name: str) -> bool:
    """Windows would refuse this name, take it for a device, or write a hidden stream of another file (`a:b`)."""
    return is_windows() and bool(_FORBIDDEN_CHARACTERS.search(name) or _DEVICE_NAME.match(name))


def is_too_long(path: Path | str) -> bool:
    return is_windows() and len(os.path.abspath(path)) >= WINDOWS_PATH_LIMIT


def unlimited_path(path: Path) -> Path:
    """An absolute path in the form that Windows accepts at any length."""
    text = str(path)
    if not is_too_long(text) or text.startswith("\\\\?\\") or not os.path.splitdrive(text)[0]:
        return path
    return Path("\\\\?\\UNC" + text[1:] if text.startswith("\\\\") else "\\\\?\\" + text)


def is_placeholder(path: Path | str) -> bool:
    """Whether OneDrive, iCloud or the like keeps the content online only, so that reading it means a download."""
    try:
        status = os.stat(path)
    except OSError:
        return False
    attributes, flags = getattr(status, "st_file_attributes", 0), getattr(status, "st_flags", 0)
    return bool(attributes & _CONTENT_IS_REMOTE or flags & _DATALESS)


def is_in_use(error: OSError) -> bool:
    return error.errno in (errno.EBUSY, errno.ETXTBSY) or getattr(error, "winerror", None) in _SHARING_VIOLATIONS


def is_disconnected(error: OSError) -> bool:
    lost = (errno.ESTALE, errno.EHOSTDOWN, errno.EHOSTUNREACH, errno.ENETDOWN, errno.ENETUNREACH, errno.ENOTCONN)
    return error.errno in lost or getattr(error, "winerror", None) in _NETWORK_FAILURES


def with_retries(operation: Callable[[], Result]) -> Result:
    """Run a file operation, waiting up to three seconds for an antivirus, an indexer or a sync client to let go.

    Windows reports a held file as "access denied", so this is for files that are known to be writable.
    A refusal that lasts is raised as EBUSY.
    """
    pauses = iter(RETRY_PAUSES)
    while True:
        try:
            return operation()
        except OSError as error:
            if not (is_in_use(error) or error.errno == errno.EACCES):
                raise
            if (pause := next(pauses, None)) is None:
                raise OSError(errno.EBUSY, error.strerror, error.filename) from error
            time.sleep(pause)


def replace_file(source: Path | str, target: Path | str) -> None:
    with_retries(lambda: os.replace(source, target))


def remove_file(path: Path | str) -> None:
    """A file that is not there is no error."""
    with suppress(FileNotFoundError):
        with_retries(lambda: os.unlink(path))


def sync_to_disk(descriptor: int) -> None:
    """Wait until the file would survive a power cut, where the drive can promise that."""
    if sys.platform == "darwin":  # where fsync leaves the data in the drive's own cache
        import fcntl

        with suppress(OSError):
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP):
            raise


def copy_permissions(source: Path, target: Path) -> None:
    """So that a team's file stays the team's when one of them saves. Drives that have no modes are left alone."""
    with suppress(OSError):
        status = os.stat(source)
        if sys.platform != "win32":
            with suppress(OSError):
                os.chown(target, -1, status.st_gid)
        os.chmod(target, stat.S_IMODE(status.st_mode))


def hide(path: Path) -> None:
    """A leading dot hides nothing on Windows."""
    if is_windows():
        _windows_library("kernel32").SetFileAttributesW(str(path), stat.FILE_ATTRIBUTE_HIDDEN)


def is_hidden_folder(name: str) -> bool:
    """Those that a drive or a file server keeps for itself hold deleted files, thumbnails and snapshots."""
    return name.startswith(".") or name.casefold() in _DRIVES_OWN_FOLDERS


def expand_wildcards(paths: list[Path]) -> list[Path]:
    """Windows' shells leave `*.mp4` to the program. Brackets are ordinary characters there."""
    expanded = []
    for path in paths:
        is_pattern = is_windows() and re.search(r"[*?]", str(path))
        matches = sorted(glob.glob(str(path).replace("[", "[[]"))) if is_pattern else []
        expanded += [Path(match) for match in matches] or [path]
    return expanded


def reserved_keys() -> tuple[str, ...]:
    """Keys that the system takes before any program, in Qt's form: Hide, Minimise, Spotlight, Dock, Desktop."""
    return ("Ctrl+H", "Ctrl+M", "Ctrl+Alt+M", "Ctrl+Space", "Ctrl+Alt+D", "F11") if is_macos() else ()


def prepare_streams() -> None:
    """Make printing safe, with any letters, and in a program that has no console."""
    if sys.stdout is None or sys.stderr is None:  # as under pythonw
        nowhere = open(os.devnull, "w", encoding="utf-8")  # noqa: SIM115 - kept until the process ends
        sys.stdout, sys.stderr = sys.stdout or nowhere, sys.stderr or nowhere
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows gives files and pipes an old code page, which has no phonetic or HamNoSys letters.
            is_legacy = is_windows() and not stream.isatty() and "PYTHONIOENCODING" not in os.environ
            stream.reconfigure(encoding="utf-8" if is_legacy else None, errors="backslashreplace")


def show_failure(text: str) -> None:
    """Say why a program without a console ends. It does not need Qt, which may be what failed."""
    print(text, file=sys.stderr)
    if is_windows() and sys.__stderr__ is None:
        _windows_library("user32").MessageBoxW(None, text, "Signloom", _ERROR_ICON)


def prefers_french() -> bool:
    """For Windows, which sets no LANG."""
    return is_windows() and _windows_library("kernel32").GetUserDefaultUILanguage() & 0x3FF == _FRENCH


def has_screen() -> bool:
    return PLATFORM != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))


def name_process(name: str) -> None:
    """Otherwise Windows' task bar shows Python's icon, and groups the window with other Python programs."""
    if is_windows():
        _windows_library("shell32").SetCurrentProcessExplicitAppUserModelID(name)


def lower_priority() -> None:
    if is_windows():
        _windows_library("kernel32").SetPriorityClass(ctypes.c_void_p(_THIS_PROCESS), _BELOW_NORMAL)
    elif sys.platform != "win32":
        os.nice(10)


def usable_cores() -> int:
    if is_windows():
        return min(os.cpu_count() or 1, 61)  # it cannot wait on more workers than that
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def memory_bytes() -> int | None:
    """The machine's physical memory, if it tells."""
    if is_windows():
        kilobytes = ctypes.c_ulonglong()
        _windows_library("kernel32").GetPhysicallyInstalledSystemMemory(ctypes.byref(kilobytes))
        return kilobytes.value * 1024 or None
    if sys.platform != "win32":
        with suppress(ValueError, OSError):
            return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return None


def _windows_library(name: str) -> Any:
    return vars(ctypes)["WinDLL"](name)  # which exists on Windows only
