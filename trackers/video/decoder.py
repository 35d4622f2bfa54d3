"""Decoding from any frame onwards, with every picture identified by the packet it came from."""

from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

import av
import numpy as np

from trackers.video.container import STREAM_FORMATS, open_video, video_packets
from trackers.video.index import VideoIndex

Numbered = Iterator[tuple[int, av.VideoFrame]]
_REORDER_DEPTH = 18  # no codec holds a picture back for longer
_SAFE_TO_SKIP = ("h264", "mpeg2video", "mpeg4")  # HEVC's "non-reference" pictures may serve higher layers


class Decoder:
    """One open file. Only the latest iterator from `decode_from` may be used."""

    def __init__(self, path: Path, index: VideoIndex, threads: int, draft: bool) -> None:
        self._path, self._index, self._threads, self._draft = path, index, threads, draft
        shown = index.frame_of_packet >= 0
        first_key = np.flatnonzero(index.packets["key"])[:1]
        keys = np.flatnonzero(index.packets["key"] & shown)
        self._keys = keys[keys > (first_key[0] if len(first_key) else 0)]
        self._key_frames = index.frame_of_packet[self._keys]
        self._open()

    def _open(self) -> None:
        self._container, self._stream = open_video(self._path)
        self._stream.thread_type = "AUTO"
        self._stream.codec_context.thread_count = self._threads
        if self._draft:  # only pictures that no other depends on, so that errors do not build up
            self._stream.codec_context.options = {"skip_loop_filter": "noref"}
        self._is_fresh = True

    def close(self) -> None:
        self._container.close()

    def key_frame_before(self, frame: int) -> int:
        """The frame from which decoding has to start to reach this one."""
        key = self._key_before(frame)
        return int(self._key_frames[key]) if key >= 0 else 0

    def _key_before(self, frame: int) -> int:
        return int(np.searchsorted(self._key_frames, frame, side="right")) - 1

    def decode_from(self, frame: int) -> Numbered:
        """Numbered pictures up to the end of the file. Some that precede `frame` may come first."""
        for key in range(self._key_before(frame), -2, -1):
            packet = int(self._keys[key]) if key >= 0 else 0
            pictures = self._decode(packet, frame)
            numbered = self._by_packet(pictures) if self._index.ordered else self._by_count(pictures, packet)
            first = next(numbered, None)
            # A picture marked as a key may not be enough to start from.
            if first is not None and (first[0] <= frame or key < 0):
                return chain([first], numbered)
        return iter(())

    def _by_packet(self, pictures: Numbered) -> Numbered:
        frame_of_packet = self._index.frame_of_packet
        return ((int(frame_of_packet[n]), picture) for n, picture in pictures if frame_of_packet[n] >= 0)

    def _by_count(self, pictures: Numbered, key: int) -> Numbered:
        """Count pictures from a key frame. The packets that follow it but are shown before it shift the count."""
        ahead = list(islice(pictures, _REORDER_DEPTH))
        start = 0
        if key > 0:
            packets = [packet for packet, _ in ahead]
            ahead = ahead[packets.index(key) :] if key in packets else []
            if not ahead:
                return iter(())
            following = min((packet for packet, _ in ahead[1:]), default=len(self._index.packets))
            start = int(np.count_nonzero(self._index.frame_of_packet[:following] >= 0)) - 1
        return enumerate((picture for _, picture in chain(ahead, pictures)), start)

    def _decode(self, first_packet: int, wanted_frame: int) -> Numbered:
        """Pictures in display order, each with the number of its packet."""
        packets = self._packets_from(first_packet)
        codec = self._stream.codec_context
        frame_of_packet = self._index.frame_of_packet
        may_skip = self._index.ordered and codec.name in _SAFE_TO_SKIP
        numbered = zip(range(first_packet, len(frame_of_packet)), packets, strict=False)
        for number, packet in chain(numbered, [(0, None)]):
            if packet is not None:
                packet.pts = number
                codec.skip_frame = "NONREF" if may_skip and 0 <= frame_of_packet[number] < wanted_frame else "DEFAULT"
            try:
                pictures = codec.decode(packet)
            except av.FFmpegError:
                continue  # the reader notices the missing picture
            yield from ((picture.pts, picture) for picture in pictures if picture.pts is not None)

    def _packets_from(self, number: int) -> Iterator[av.Packet]:
        """Seeks land only roughly in some containers, so aim earlier and earlier until the packet is met."""
        lead = 0
        while lead < number:
            if (packets := self._seek(number - lead, number)) is not None:
                return packets
            lead = 4 * lead + 4
        if not self._is_fresh:
            self.close()
            self._open()
        self._is_fresh = False
        return islice(video_packets(self._container, self._stream), number, None)

    def _seek(self, aim: int, number: int) -> Iterator[av.Packet] | None:
        table = self._index.packets
        wanted = table[number]
        self._is_fresh = False
        try:
            if self._container.format.name in STREAM_FORMATS:
                offset = max(int(table["offset"][max(aim - 64, 0) : aim + 1].max()), 0)
                self._container.seek(offset, stream=self._stream, unsupported_byte_offset=True)
            else:
                self._container.seek(int(max(table[aim]["pts"], table[aim]["dts"])), stream=self._stream)
            packets = video_packets(self._container, self._stream)
            later_offset = table["offset"][number : number + 64].max()
            for packet in packets:
                is_same_place = packet.pos == wanted["offset"] if wanted["offset"] >= 0 else packet.is_keyframe
                if packet.size == wanted["size"] and is_same_place:
                    return chain([packet], packets)
                if (packet.pos or 0) > later_offset:
                    break
        except av.FFmpegError:
            pass  # the caller aims earlier, and in the end reads from the start
        return None
