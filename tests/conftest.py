import os
import shutil
import tempfile
import threading
from pathlib import Path

import pytest
from hypothesis import settings

from resources.messages import set_language

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")

# Tests, and the programs that they start, neither follow nor touch the user's own settings.
HOME = tempfile.TemporaryDirectory(prefix="signloom-tests-", ignore_cleanup_errors=True)
for variable in ("XDG_CONFIG_HOME", "XDG_STATE_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME"):
    os.environ[variable] = os.path.join(HOME.name, variable.lower())
os.environ["WIN_PD_OVERRIDE_LOCAL_APPDATA"] = os.path.join(HOME.name, "local")  # platformdirs' name on Windows
os.environ["SIGNLOOM_LANGUAGE"] = "en"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
set_language("en")


@pytest.fixture(autouse=True)
def english():
    yield
    set_language("en")


@pytest.fixture
def drive(monkeypatch):
    """Makes the file system behave as Windows, macOS or a share is documented to."""
    from tests.drives import Drive

    with Drive(monkeypatch) as imposed:
        yield imposed


@pytest.fixture(autouse=True)
def elan_reads_what_is_written():
    """Holds every .eaf and .etf that a test makes to ELAN's rules, as it leaves the writer."""
    from app.formats.eaf import writer
    from tests.formats.eaf.elan import writing_faults

    faults, last_step = [], writer._within_limits

    def checked(content, document):
        faults.extend(writing_faults(last_step(content, document)))
        return content

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(writer, "_within_limits", checked)
        yield
    assert faults == []


@pytest.fixture
def make_window(qtbot):
    """Opens whole windows, and fails the test if closing them leaves a thread behind."""
    from PySide6.QtCore import QSettings

    from app.ui.application import create_application
    from app.ui.preferences import preferences
    from app.ui.window import create_window

    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, os.environ["XDG_CONFIG_HOME"])
    preferences().clear()
    windows = []

    def make():
        create_application()
        window = create_window()
        windows.append(window)
        window.resize(1366, 768)
        with qtbot.waitSignal(window.shown, timeout=60_000):
            window.show()
        with qtbot.waitActive(window, timeout=60_000):
            window.activateWindow()
        return window

    yield make
    for window in windows:
        window.may_close = lambda: True
        if window.isVisible():
            window.close()
        window.deleteLater()
    qtbot.wait(1)
    assert not [thread.name for thread in threading.enumerate() if thread.name.startswith(("job:", "decoder:"))]


@pytest.fixture
def window(make_window):
    return make_window()


@pytest.fixture(scope="session")
def synthetic_clip(tmp_path_factory):
    """Eight seconds of the synthetic signer: the signer, who knows the truth, and the video."""
    from trackers.synthetic import SyntheticSigner, demo_script

    signer = SyntheticSigner(demo_script(), size=(360, 288), frame_count=200)
    path = tmp_path_factory.mktemp("synthetic") / "signer.mp4"
    signer.write_video(path)
    return signer, path


@pytest.fixture
def synthetic_video(synthetic_clip, tmp_path):
    """A copy of that video in the test's own folder."""
    return Path(shutil.copy(synthetic_clip[1], tmp_path))
