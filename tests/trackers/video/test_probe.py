import av
import cv2
import pytest

from tests.trackers.video.numbered import Clip, number_on, picture
from trackers.video.probe import probe
from trackers.video.reader import VideoError, VideoReader


@pytest.mark.parametrize(
    "clip",
    [
        Clip("flv", "flv", count=8),
        Clip("gif", "gif", count=8, pixel_format="rgb8"),
        Clip("vob", "mpeg2video", count=8),
        Clip("ts", count=8),
        Clip("h264", count=8),
        Clip("mjpeg", "mjpeg", count=8, pixel_format="yuvj420p"),
    ],
    ids=lambda clip: clip.extension,
)
@pytest.mark.parametrize("suffix", ["", ".dat", ".txt"])
def test_a_video_is_one_under_any_name(clip, suffix, tmp_path):
    path = clip.write(tmp_path).rename(tmp_path / f"take{suffix}")
    assert not probe(path).refusal
    with VideoReader(path) as reader:
        assert [number_on(frame) for frame in reader.frames()] == list(range(8))


@pytest.mark.parametrize("name", ["a.png", "a.jpg", "a.bmp", "a.gif"])
@pytest.mark.parametrize("renamed", [False, True])
def test_a_still_image_is_no_video(name, renamed, tmp_path):
    if name == "a.gif":
        path = Clip("gif", "gif", count=1, pixel_format="rgb8").write(tmp_path)
    else:
        cv2.imwrite(str(path := tmp_path / name), picture(0, (128, 96)))
    found = probe(path.rename(tmp_path / "a.mp4") if renamed else path)
    assert found.is_media and "still image" in found.refusal


@pytest.mark.parametrize("name", ["notes.txt", "notes.nfo", "notes.bin", "notes.ts"])
def test_text_is_no_video(name, tmp_path):
    (tmp_path / name).write_text("Notes on the recording.\n" * 500)
    found = probe(tmp_path / name)
    assert found.refusal and not found.is_media


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("list.m3u8", "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nclip.ts\n#EXT-X-ENDLIST\n"),
        ("list.mp4", "ffconcat version 1.0\nfile clip.ts\n"),
    ],
)
def test_a_playlist_is_not_followed(name, text, tmp_path):
    Clip("ts", count=8).write(tmp_path)
    (tmp_path / name).write_text(text)
    with av.open(str(tmp_path / name)) as followed:
        assert followed.streams.video
    with pytest.raises(VideoError, match="playlist"):
        VideoReader(tmp_path / name)
