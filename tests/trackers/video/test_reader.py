import os
from dataclasses import replace
from fractions import Fraction

import av
import numpy as np
import pytest

from tests.shared import DATA, needs_shared
from tests.trackers.video.numbered import B_FRAMES, CLIPS, Clip, number_on, picture, write_silence
from trackers.video import index, index_cache
from trackers.video.reader import VideoError, VideoReader


def assert_exact(reader, numbers):
    """In order, backwards and at random, with no cache to hide a wrong seek."""
    assert [number_on(frame) for frame in reader.frames()] == numbers
    with VideoReader(reader.path, cache_bytes=0) as uncached:
        order = np.random.default_rng(0).permutation(len(numbers))[:70].tolist()
        assert [number_on(uncached.read(n)) for n in order] == [numbers[n] for n in order]
        assert uncached.warnings == reader.warnings
    assert [number_on(reader.read(n)) for n in reversed(range(len(numbers)))] == numbers[::-1]


@pytest.mark.parametrize("name", CLIPS)
def test_gives_each_frame_and_its_time(name, tmp_path):
    clip = CLIPS[name]
    with VideoReader(clip.write(tmp_path)) as reader:
        assert reader.times_ms == pytest.approx(clip.times_ms, abs=1)
        assert_exact(reader, list(range(clip.count)))
        assert [reader.frame_at(time) for time in reader.times_ms[1:] - 1] == list(range(clip.count - 1))
        assert reader.frame_at(reader.duration_ms - 1) == clip.count - 1
        assert (reader.size, reader.has_audio, reader.warnings) == (clip.size, bool(clip.audio), [])
        assert reader.interlaced == ("interlaced" in name or clip.codec == "dvvideo")


def test_knows_the_container_time_of_the_first_frame(tmp_path):
    assert VideoReader(CLIPS["mp4 late start"].write(tmp_path)).start_seconds == pytest.approx(37 / 25)


def test_frames_trimmed_by_an_edit_list_are_not_shown(tmp_path):
    with VideoReader(Clip("mp4", options=B_FRAMES, first_tick=-5).write(tmp_path)) as reader:
        assert_exact(reader, list(range(5, 70)))


def test_a_recording_that_starts_between_key_frames(tmp_path):
    path = CLIPS["mts open GOP"].write(tmp_path)
    path.write_bytes(path.read_bytes()[192 * 20 :])
    with VideoReader(path) as reader:
        assert 20 < reader.frame_count < 70
        assert_exact(reader, list(range(70 - reader.frame_count, 70)))
        assert not reader.warnings


def test_recordings_joined_end_to_end(tmp_path):
    path = Clip("mts", options=B_FRAMES).write(tmp_path)
    path.write_bytes(path.read_bytes() * 2)
    with VideoReader(path) as reader:
        assert list(reader.times_ms) == list(range(0, 5600, 40))
        assert_exact(reader, list(range(70)) * 2)


@pytest.mark.parametrize("degrees", [90, 180, -90])
@pytest.mark.parametrize("extension", ["mp4", "mov"])
def test_applies_the_rotation_flag(extension, degrees, tmp_path):
    clip = Clip(extension, count=3, rotation=degrees, aspect=Fraction(4, 3))
    with VideoReader(clip.write(tmp_path)) as reader:
        upright = np.rot90(picture(2, clip.size), degrees // 90)
        assert reader.size == upright.shape[1::-1]
        assert reader.pixel_aspect == pytest.approx(4 / 3 if degrees == 180 else 3 / 4)
        assert np.abs(reader.read(2) - upright.astype(int)).mean() < 4
        assert reader.read(2, max_height=48).shape[1::-1] == reader.scaled_size(48)


@pytest.mark.parametrize("extension", ["mp4", "mkv", "mts", "avi"])
def test_reports_pixels_that_are_not_square(extension, tmp_path):
    reader = VideoReader(Clip(extension, count=3, aspect=Fraction(16, 11)).write(tmp_path))
    assert (reader.size, reader.pixel_aspect) == ((128, 96), pytest.approx(16 / 11, abs=0.01))


def test_reads_between_the_frames_of_an_iteration(tmp_path):
    with VideoReader(CLIPS["mp4 B-frames"].write(tmp_path)) as reader:
        seen = [(number_on(frame), number_on(reader.read(60))) for frame in reader.frames(10, 16, max_height=48)]
        assert seen == [(number, 60) for number in range(10, 16)]


@pytest.mark.parametrize("name", ["mov RGB", "mp4 B-frames"])
def test_drawing_on_a_frame_does_not_change_the_video(name, tmp_path):
    with VideoReader(CLIPS[name].write(tmp_path)) as reader:
        kept = reader.read(3)
        reader.read(5)[:] = 0
        assert (number_on(kept), number_on(reader.read(5))) == (3, 5)


@pytest.mark.parametrize("name", ["entretien n°1 été", "take:2", "100%d"])
def test_opens_any_file_name(name, tmp_path):
    assert number_on(VideoReader(Clip("mp4", count=3).write(tmp_path, name)).read(2)) == 2


@pytest.mark.parametrize("name", [name for name in CLIPS if name.startswith("mp4") and "fragmented" not in name])
def test_mp4_tables_give_the_same_index_as_the_packets(name, tmp_path, monkeypatch):
    path = CLIPS[name].write(tmp_path)
    from_tables, results = index._from_tables, []
    monkeypatch.setattr(index, "_from_tables", lambda *given: results.append(from_tables(*given)))
    scanned = index.build_index(path)
    assert (results[0][0] == scanned.packets).all()


def test_a_replaced_file_is_indexed_again(tmp_path):
    assert VideoReader(Clip("mp4", count=5).write(tmp_path)).frame_count == 5
    assert VideoReader(Clip("mp4", count=9).write(tmp_path)).frame_count == 9


def test_the_index_of_a_large_file_is_kept_between_runs(tmp_path, monkeypatch):
    monkeypatch.setattr(index_cache, "LARGE_FILE_BYTES", 0)
    monkeypatch.setattr(index_cache, "user_cache_path", lambda name, **_: tmp_path / name)
    path = CLIPS["mkv open GOP"].write(tmp_path)
    VideoReader(path)
    (stored,) = tmp_path.rglob("*.npz")
    os.truncate(stored, 100)
    index_cache._shared_index.cache_clear()
    assert VideoReader(path).size == (128, 96)
    index_cache._shared_index.cache_clear()
    monkeypatch.setattr(index_cache, "build_index", None)
    with VideoReader(path) as reader:
        assert reader.size == (128, 96)
        assert_exact(reader, list(range(70)))


def write_audio(path):
    with av.open(str(path), "w") as container:
        write_silence(container, "aac", 1)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: None, "does not exist"),
        (lambda path: path.touch(), "is empty"),
        (lambda path: path.mkdir(), "a folder"),
        (lambda path: path.write_text("not a video\n" * 100), "not a video"),
        (write_audio, "audio only"),
    ],
)
def test_says_what_is_wrong_with_a_file(make, cause, tmp_path):
    make(tmp_path / "bad.mp4")
    with pytest.raises(VideoError, match=f"bad.mp4: .*{cause}"):
        VideoReader(tmp_path / "bad.mp4")


@pytest.mark.parametrize("kept", [0.02, 0.5, 0.97])
@pytest.mark.parametrize(
    "clip",
    [
        replace(CLIPS["mp4 B-frames"], container_options={"movflags": "faststart"}),
        *(CLIPS[name] for name in ("mp4 B-frames", "mp4 fragmented", "mov ProRes", "mkv open GOP", "webm VP8", "dv")),
        *(CLIPS[name] for name in ("webm live", "avi H.264 B-frames", "avi DV", "mpg MPEG-1", "mts interlaced")),
    ],
    ids=lambda clip: clip.extension,
)
def test_a_truncated_file_never_passes_silently(clip, kept, tmp_path):
    path = clip.write(tmp_path)
    os.truncate(path, int(path.stat().st_size * kept) | 1)
    try:
        (message,) = VideoReader(path).warnings
    except VideoError as error:
        message = str(error)
    assert path.name in message and "truncated" in message


def test_damage_in_the_middle_keeps_the_other_frames_in_place(tmp_path):
    path = CLIPS["mp4 B-frames"].write(tmp_path)
    packet = index.build_index(path).packets[26]
    with path.open("r+b") as file:
        file.seek(packet["offset"])
        file.write(b"\xff" * int(packet["size"]))
    with VideoReader(path) as reader:
        numbers = [number_on(frame) for frame in reader.frames()]
        assert numbers[:24] + numbers[36:] == [*range(24), *range(36, 70)]
        assert "damaged" in reader.warnings[0]


@pytest.mark.parametrize("number", [-1, 3])
def test_refuses_a_frame_that_does_not_exist(number, tmp_path):
    with pytest.raises(VideoError, match="frames run from 0 to 2"):
        VideoReader(Clip("mp4", count=3).write(tmp_path)).read(number)


@needs_shared
def test_does_not_trust_the_declared_frame_count():
    assert VideoReader(DATA / "video" / "lsf-dialogue-1.mp4").frame_count == 250
