"""Puts findings into the document a piece at a time: an hour's worth at once would freeze the window for a second."""

from PySide6.QtCore import QObject, QTimer, Signal

from app.analysis.run.findings import Findings, deliver, in_pieces
from app.ui.session import Session

EVENTS_A_PIECE = 200


class Deliveries(QObject):
    finished = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self.waiting: list[Findings] = []
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._deliver_next)

    def add(self, findings: Findings) -> None:
        if findings.span is None:
            self.drop(findings.signer.key, findings.analysis.name)
        self.waiting += in_pieces(findings, EVENTS_A_PIECE)
        self._deliver_next()

    def drop(self, signer_key: str, analysis_name: str = "") -> None:
        """Forget what is still to come from one of a signer's analyses, or from all."""
        self.waiting = [
            piece
            for piece in self.waiting
            if piece.signer.key != signer_key or analysis_name not in ("", piece.analysis.name)
        ]

    def _deliver_next(self) -> None:
        if self.waiting:
            self._timer.start()
            deliver(self._session.document, self.waiting.pop(0))
        else:
            self.finished.emit()
