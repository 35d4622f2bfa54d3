import os
from pathlib import Path

import pytest

from app.document import Media
from app.formats.eaf.media import describe, locate
from app.formats.io import servers

pytestmark = pytest.mark.skipif(os.name == "nt", reason="a local //tmp/... stands for a share")


@pytest.fixture
def video(tmp_path, drive, monkeypatch):
    drive.be_windows()
    monkeypatch.setattr(servers, "_list_path", lambda: tmp_path / "state" / "servers.txt")
    (tmp_path / "videos").mkdir()
    (tmp_path / "videos" / "a.mp4").touch()
    return Path(f"/{tmp_path}/videos/a.mp4")


@pytest.mark.parametrize("scheme", ["file:", "file://", "file:///"])
def test_a_video_on_the_documents_own_server_is_found(video, scheme):
    assert locate(Media(f"{scheme}{video}"), video.parents[1] / "a.eaf") == video


def test_another_server_is_tried_only_once_the_user_has_chosen_a_file_there(video, tmp_path):
    link, document = Media(f"file:{video}"), tmp_path / "a.eaf"
    assert locate(link, document) is None
    assert describe(video, None).url == link.url
    assert locate(link, document) == video
