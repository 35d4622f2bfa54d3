"""Process-wide settings that suit work on many small pictures."""

import ctypes
import os
import platform
import secrets
import tempfile
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

from resources import system

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # glibc's names for them in mallopt
_sharing_processes = 1


def share_cores(processes: int) -> None:
    """Say that this process is one of several: threads beyond its share would add memory and no speed."""
    global _sharing_processes
    _sharing_processes = processes


def core_count() -> int:
    """The cores that this process should keep busy."""
    return max(system.usable_cores() // _sharing_processes, 1)


def choose_kernel_cache() -> None:
    """Call before numba is imported. It keeps compiled kernels beside their source, which may be read-only.

    Left to find that out, it hangs on Windows, and fails where the home folder is read-only too, as on some clusters.
    """
    if "NUMBA_CACHE_DIR" in os.environ or _takes_files(Path(__file__).parent / "__pycache__"):
        return
    folder = user_cache_path("signloom", appauthor=False) / "kernels"
    os.environ["NUMBA_CACHE_DIR"] = str(folder) if _takes_files(folder) else tempfile.mkdtemp(prefix="signloom-")


def _takes_files(folder: Path) -> bool:
    trial = folder / f"trial-{secrets.token_hex(4)}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        trial.touch()
        system.remove_file(trial)
    except OSError:
        return False
    return True


def use_own_threads() -> None:
    """OpenCV's threads would only spin beside ours."""
    import cv2

    cv2.setNumThreads(1)  # not 0, by which work under way on another thread would divide, ending the process


@cache
def _glibc() -> ctypes.CDLL | None:
    return ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None


def release_freed_memory() -> None:
    """glibc keeps what threads have freed, some 300 MB after tracking, unless it is asked for it."""
    if library := _glibc():
        library.malloc_trim(0)


def keep_freed_memory() -> None:
    """glibc hands each freed map back to the system, and faulting it in again costs a tenth of a tracker's time."""
    if library := _glibc():
        library.mallopt(_MMAP_THRESHOLD, 16 << 20)
        library.mallopt(_TRIM_THRESHOLD, 64 << 20)
