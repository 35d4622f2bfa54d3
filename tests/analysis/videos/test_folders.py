import shutil

import cv2
import pytest

from app.analysis.batch.recordings import document_for, find_recordings
from app.cli.terminal import with_status
from app.formats.project.project import Project
from resources import system
from tests.bad_videos import bad_video
from tests.trackers.video.numbered import Clip, picture


def listed(folder):
    lines = []
    return [item.source.name for item in with_status("", find_recordings([folder], None, lines.append))], lines


def document(path, *media):
    with Project.create(path, media) as project:
        project.save()
    return path


def test_a_folder_gives_every_video_and_names_the_other_media(tmp_path):
    stream = Clip("ts", count=3).write(tmp_path, "stream")
    for name in ("disc.VOB", "camera.MOD", "no extension"):
        shutil.copy(stream, tmp_path / name)
    Clip("gif", "gif", count=3, pixel_format="rgb8").write(tmp_path, "animated")
    Clip("gif", "gif", count=1, pixel_format="rgb8").write(tmp_path, "logo")
    cv2.imwrite(str(tmp_path / "photo.jpg"), picture(0, (64, 48)))
    sound = bad_video("audio-only", tmp_path, stream).rename(tmp_path / "voice.mka")
    document(tmp_path / "story.eaf", shutil.copy(sound, tmp_path / "linked.mka"))
    (tmp_path / "list.m3u8").write_text("#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nstream.ts\n")
    for name in ("script.ts", "notes.txt", "README"):
        (tmp_path / name).write_text("let words = 'no pictures';\n" * 40)
    sources, lines = listed(tmp_path)
    assert sources == ["animated.gif", "camera.MOD", "disc.VOB", "no extension", "story.eaf", "stream.ts"]
    assert [line.removeprefix(f"Left out of {tmp_path}: ") for line in lines] == [
        "list.m3u8 (this is a playlist; open the video that it names)",
        "logo.gif, photo.jpg (this is a still image, not a video)",
        "script.ts (not a video, or truncated or damaged)",
        "voice.mka (the file has audio only, and no video)",
    ]


def test_listing_opens_neither_ordinary_videos_nor_files_kept_online(tmp_path, monkeypatch):
    for name in ("a.mp4", "b.MTS", "online.ts", "notes.pdf"):
        (tmp_path / name).write_bytes(b"content")
    monkeypatch.setattr(system, "is_placeholder", lambda path: path.stem == "online")
    monkeypatch.setattr("trackers.video.probe.probe", pytest.fail)
    assert listed(tmp_path) == (["a.mp4", "b.MTS"], [f"Left out of {tmp_path}: online.ts (it is kept online only)"])


def test_a_video_never_opens_the_document_of_its_namesake(tmp_path):
    mov, mp4, mkv = (Clip(extension, count=3).write(tmp_path, "a") for extension in ("mov", "mp4", "mkv"))
    plain, second, third = (tmp_path / name for name in ("a.eaf", "a-2.eaf", "a-3.eaf"))
    assert document_for([mp4], {}) == plain
    assert document_for([mp4], {plain: [mov]}) == second
    document(plain, mov)
    assert [document_for(videos, {}) for videos in ([mov], [mp4], [mp4, mov])] == [plain, second, plain]
    assert document_for([mp4], {plain: [mov, mp4]}) == plain
    document(second, mp4)
    assert [document_for([video], {}) for video in (mp4, mkv)] == [second, third]
    mov.unlink()
    assert document_for([mkv], {}) == plain
