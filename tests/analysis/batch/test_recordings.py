from app.analysis.batch.recordings import find_recordings
from app.cli.terminal import with_status
from tests.analysis.corpus.sample import write_document


def videos(folder, *names):
    paths = [folder / name for name in names]
    for path in paths:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(str(path))
    return paths


def targets(root, inputs, out=None):
    found = with_status("", find_recordings(inputs, out))
    return {item.source.relative_to(root).as_posix(): item.target.relative_to(root).as_posix() for item in found}


def test_a_document_stands_for_the_videos_that_it_links(tmp_path):
    linked, *_ = videos(tmp_path, "media/cam.mp4", "alone.MOV", "plain.mp4", "._alone.MOV", "notes.txt")
    write_document(tmp_path / "story.eaf", {}, linked)
    write_document(tmp_path / "plain.eaf", {})
    assert targets(tmp_path, [tmp_path]) == {
        "alone.MOV": "alone.eaf",
        "plain.eaf": "plain.eaf",
        "story.eaf": "story.eaf",
    }


def test_inputs_with_one_name_get_different_documents(tmp_path):
    inputs = videos(tmp_path, "a/clip.mp4", "b/clip.mp4", "b/Clip.mov", "c/clip-2.mp4")
    found = targets(tmp_path, [*inputs, inputs[0]], tmp_path / "out")
    assert list(found.values()) == ["out/clip.eaf", "out/clip-3.eaf", "out/Clip-4.eaf", "out/clip-2.eaf"]


def test_a_later_run_finds_each_inputs_own_document_whatever_the_order(tmp_path):
    first, second, third = videos(tmp_path, "a/clip.mp4", "b/clip.mp4", "c/clip.mp4")
    write_document(tmp_path / "out/clip.eaf", {}, first)
    write_document(tmp_path / "out/clip-2.eaf", {}, second)
    expected = {"c/clip.mp4": "out/clip-3.eaf", "b/clip.mp4": "out/clip-2.eaf", "a/clip.mp4": "out/clip.eaf"}
    assert targets(tmp_path, [third, second, first], tmp_path / "out") == expected


def test_subfolders_are_kept_and_results_are_not_inputs(tmp_path):
    first, _ = videos(tmp_path, "2023/clip.mp4", "2024/clip.mp4")
    write_document(tmp_path / "out/2023/clip.eaf", {}, first)
    expected = {"2023/clip.mp4": "out/2023/clip.eaf", "2024/clip.mp4": "out/2024/clip.eaf"}
    assert targets(tmp_path, [tmp_path], tmp_path / "out") == expected


def test_a_video_and_its_document_are_one_recording(tmp_path):
    (video,) = videos(tmp_path, "clip.mp4")
    document = write_document(tmp_path / "clip.eaf", {}, video)
    assert targets(tmp_path, [video, document]) == {"clip.eaf": "clip.eaf"}
    assert targets(tmp_path, [video, document], tmp_path / "out") == {"clip.eaf": "out/clip.eaf"}
