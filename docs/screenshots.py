"""Takes the manual's screenshots from the real window, on the synthetic signer.

xvfb-run -a -s "-screen 0 1920x1080x24" python docs/screenshots.py en|fr
"""

import os
import sys
import tempfile
from pathlib import Path

from app.document.edits.review import accept_proposal

IMAGES = Path(__file__).parent / "images"
GLOSSED_UNTIL_MS = 4300
PLAYHEAD_MS = 4760
LOOKED_UP = "LUI"  # which the demonstration signs twice


def take(language):
    from PySide6.QtCore import QEventLoop, QTimer

    from app.document import Status
    from app.ui.application import create_application
    from app.ui.window import create_window
    from trackers.synthetic import SyntheticSigner, demo_script

    application = create_application()
    window = create_window()
    session, runner = window.session, window.features["tracking"].runner

    def settle():
        for _ in range(3):
            while True:
                loop = QEventLoop()
                QTimer.singleShot(300, loop.quit)
                loop.exec()
                if not window.jobs and runner.is_idle:
                    break

    def save(name, widget=window):
        settle()
        window.statusBar().clearMessage()
        widget.grab().save(str(IMAGES / f"{name}-{language}.png"))

    window.resize(1366, 768)
    window.show()
    window.activateWindow()
    with tempfile.TemporaryDirectory() as folder:
        SyntheticSigner(demo_script()).write_video(Path(folder) / "signer.mp4")
        window.open_requested.emit(Path(folder) / "signer.mp4")
        save("point")
        window.commands["file.demo"].trigger()
        settle()

    def gloss(sign):
        middle = (sign.start_ms + sign.end_ms) // 2
        for proposal in session.document.proposals_between(None, middle, middle + 1, Status.PENDING):
            if proposal.source.endswith(f"sign/{sign.hand}"):
                return accept_proposal(session.document, proposal.id, value=sign.value)
        return None

    signs = SyntheticSigner(demo_script()).signs
    for sign in (each for each in signs if each.end_ms <= GLOSSED_UNTIL_MS):
        gloss(sign)
    session.seek(GLOSSED_UNTIL_MS)
    window.commands.refresh()
    window.commands["analysis.review"].trigger()
    session.playback.pause()
    session.seek(PLAYHEAD_MS)
    save("review")

    later = list(filter(None, map(gloss, signs)))
    with tempfile.TemporaryDirectory() as folder:
        window.choose_folder = lambda _: Path(folder)
        window.run_command("lexicon.new")
        settle()
        session.select([each.id for each in later if each.value == LOOKED_UP][:1])
        window.run_command("lexicon.look_up")
        window.features["lexicon"].browser.resize(1200, 500)
        save("lexicon", window.features["lexicon"].browser)

    window.may_close = lambda: True
    window.close()
    application.quit()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(SIGNLOOM_LANGUAGE=sys.argv[1], XDG_CONFIG_HOME=home, XDG_STATE_HOME=home)
        take(sys.argv[1])
