"""Process-wide settings that suit work on many small pictures."""

import ctypes
import platform
from functools import cache

import cv2

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # glibc's names for them in mallopt


def use_own_threads() -> None:
    """OpenCV's threads would only spin beside ours."""
    cv2.setNumThreads(0)


@cache
def keep_freed_memory() -> None:
    """glibc hands each freed map back to the system, and faulting it in again costs a tenth of the colour tracker."""
    if platform.libc_ver()[0] == "glibc":
        library = ctypes.CDLL(None)
        library.mallopt(_MMAP_THRESHOLD, 16 << 20)
        library.mallopt(_TRIM_THRESHOLD, 64 << 20)
