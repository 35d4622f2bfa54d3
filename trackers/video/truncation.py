"""Whether a file stops in the middle of one of its container's units. FFmpeg reads such files without complaint."""

from pathlib import Path
from typing import BinaryIO

from trackers.video.mp4 import boxes

_MP4_BOXES = (b"ftyp", b"moov", b"mdat", b"moof", b"free", b"skip", b"wide", b"uuid", b"sidx", b"styp", b"meta")
_MATROSKA = b"\x1a\x45\xdf\xa3"
_MATROSKA_SEGMENT = b"\x18\x53\x80\x67"
_DV = b"\x1f\x07\x00"
_DV_FRAME_BYTES = (120_000, 144_000)
_START_CODE = b"\0\0\1"
_PACK = _START_CODE + b"\xba"
_TRANSPORT_SYNC = 0x47
_TAIL_BYTES = 2**22


def is_truncated(path: Path) -> bool:
    """True only on evidence: a stream that is cut exactly between two units looks whole."""
    size = path.stat().st_size
    with path.open("rb") as file:
        head = file.read(1024)
        if head[4:8] in _MP4_BOXES:
            # Only known boxes count, since phones append data of their own.
            return any(name in _MP4_BOXES and end > size for name, _, end in boxes(file, 0, size))
        if head.startswith(b"RIFF"):
            return _avi_length(file) > size
        if head.startswith(_MATROSKA):
            return _matroska_length(file, size) > size
        if head.startswith(_DV):
            return all(size % frame for frame in _DV_FRAME_BYTES)
        if head.startswith(_PACK):
            file.seek(max(size - _TAIL_BYTES, 0))
            return _ends_inside_a_pack(file.read())
    for first, stride in ((0, 188), (4, 192)):  # broadcast, then camcorder, transport streams
        if set(head[first::stride]) == {_TRANSPORT_SYNC}:
            return size % stride != 0
    return False


def _avi_length(file: BinaryIO) -> int:
    end = 0
    while True:
        file.seek(end + end % 2)
        header = file.read(8)
        length = int.from_bytes(header[4:], "little")
        if not header.startswith(b"RIFF") or length in (0, 0xFFFFFFFF):
            return end
        end += end % 2 + 8 + length


def _matroska_length(file: BinaryIO, size: int) -> int:
    """Step over elements, and into those of unknown length, which is how live recordings are written."""
    end = 0
    while end < size:
        file.seek(end)
        header = file.read(12).ljust(18, b"\x80")
        name_width = 9 - header[0].bit_length()  # the leading zeros of a number give its width
        width = 9 - header[name_width].bit_length()
        if name_width > 4 or width > 8:
            break
        unknown = (1 << 7 * width) - 1
        length = int.from_bytes(header[name_width : name_width + width]) & unknown
        end += name_width + width + (0 if length == unknown else length)
        if header.startswith(_MATROSKA_SEGMENT) and length not in (0, unknown):
            break
    return end


def _ends_inside_a_pack(tail: bytes) -> bool:
    at = tail.rfind(_PACK)
    if at < 0 or at + 14 > len(tail):
        return at >= 0
    is_mpeg2 = tail[at + 4] >> 6 == 1
    at += 14 + tail[at + 13] % 8 if is_mpeg2 else 12
    while tail[at : at + 3] == _START_CODE and tail[at + 3 : at + 4] > b"\xba":
        at += 6 + int.from_bytes(tail[at + 4 : at + 6])
    return at > len(tail)
