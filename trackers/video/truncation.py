"""Whether a file is shorter than its own container says. FFmpeg reads such files without complaint."""

from pathlib import Path
from typing import BinaryIO

_MATROSKA = b"\x1a\x45\xdf\xa3"
_MATROSKA_SEGMENT = b"\x18\x53\x80\x67"
_MP4_BOXES = (b"ftyp", b"moov", b"mdat", b"moof", b"free", b"skip", b"wide", b"uuid", b"sidx", b"styp", b"meta")


def is_truncated(path: Path) -> bool:
    """True only on evidence: a file written as a live stream declares no length."""
    size = path.stat().st_size
    with path.open("rb") as file:
        head = file.read(256)
        if head[4:8] in _MP4_BOXES:
            return _mp4_length(file) > size
        if head.startswith(b"RIFF"):
            return _avi_length(file) > size
        if head.startswith(_MATROSKA):
            return _matroska_length(head) > size
    return False


def _mp4_length(file: BinaryIO) -> int:
    end = 0
    while True:
        file.seek(end)
        header = file.read(16)
        length = int.from_bytes(header[:4])
        if length == 1:
            length = int.from_bytes(header[8:16])
        if header[4:8] not in _MP4_BOXES or length < 8:  # phones append data of their own
            return end
        end += length


def _avi_length(file: BinaryIO) -> int:
    end = 0
    while True:
        file.seek(end + end % 2)
        header = file.read(8)
        length = int.from_bytes(header[4:], "little")
        if not header.startswith(b"RIFF") or length in (0, 0xFFFFFFFF):
            return end
        end += end % 2 + 8 + length


def _matroska_length(head: bytes) -> int:
    start = head.find(_MATROSKA_SEGMENT) + len(_MATROSKA_SEGMENT)
    if not len(_MATROSKA_SEGMENT) <= start < len(head):
        return 0
    width = 9 - head[start].bit_length()  # the leading zeros give the width of the number
    unknown = (1 << 7 * width) - 1
    length = int.from_bytes(head[start : start + width]) & unknown
    return 0 if length == unknown else start + width + length
