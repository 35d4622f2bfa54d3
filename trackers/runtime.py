"""Process-wide settings that suit work on many small pictures."""

import ctypes
import os
import platform
from functools import cache

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # glibc's names for them in mallopt
_sharing_processes = 1


def share_cores(processes: int) -> None:
    """Say that this process is one of several: threads beyond its share would add memory and no speed."""
    global _sharing_processes
    _sharing_processes = processes


def core_count() -> int:
    """The cores that this process should keep busy."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(cores // _sharing_processes, 1)


def use_own_threads() -> None:
    """OpenCV's threads would only spin beside ours."""
    import cv2

    cv2.setNumThreads(0)


@cache
def _glibc() -> ctypes.CDLL | None:
    return ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None


def release_freed_memory() -> None:
    """glibc keeps what threads have freed, some 300 MB after tracking, unless it is asked for it."""
    if library := _glibc():
        library.malloc_trim(0)


def keep_freed_memory() -> None:
    """glibc hands each freed map back to the system, and faulting it in again costs a tenth of the colour tracker."""
    if library := _glibc():
        library.mallopt(_MMAP_THRESHOLD, 16 << 20)
        library.mallopt(_TRIM_THRESHOLD, 64 << 20)
