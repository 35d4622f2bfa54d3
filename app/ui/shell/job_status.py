"""The toolbar's view of background work: what runs, how far it is, the time left, and Cancel."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QProgressBar, QPushButton, QSizePolicy, QWidget

from app.analysis.run.progress import minutes_and_seconds
from app.ui.jobs import Job
from app.ui.workbench import Workbench
from resources.messages import tr


class JobStatus(QWidget):
    def __init__(self, window: Workbench) -> None:
        super().__init__()
        self._window = window
        self._job: Job | None = None
        self.label = QLabel(textFormat=Qt.TextFormat.PlainText)
        self.label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.bar = QProgressBar(textVisible=False)
        self.bar.setFixedWidth(150)
        self.cancel = QPushButton(tr("Cancel"))
        self.cancel.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.cancel.clicked.connect(lambda: self._job and self._job.cancel())
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 0, 8, 0)
        row.setSpacing(10)
        row.addWidget(self.label, 1)
        row.addWidget(self.bar)
        row.addWidget(self.cancel)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        window.jobs_changed.connect(self._follow_newest)
        self._show()

    def _follow_newest(self) -> None:
        job = next((job for job in reversed(self._window.jobs) if job.title), None)
        if job is not self._job:
            if self._job:
                self._job.progressed.disconnect(self._show)
            if job:
                job.progressed.connect(self._show)
            self._job = job
            self._show()

    def _show(self) -> None:
        job = self._job
        for widget in (self.bar, self.cancel):
            widget.setVisible(job is not None)
        if job is None:
            self.label.clear()
            return
        task, fraction = job.progress.text or job.title, job.progress.fraction
        if job.cancelled:
            text = tr("Cancelling…")
        elif job.seconds_left is not None:
            left = minutes_and_seconds(job.seconds_left)
            text = tr("{task} {percent} %, {time} left", task=task, percent=round(fraction * 100), time=left)
        else:
            text = f"{task} {round(fraction * 100)} %" if fraction else f"{task.rstrip('…')}…"
        self.label.setText(text)
        self.bar.setRange(0, 1000 if fraction else 0)
        self.bar.setValue(round(fraction * 1000))
        self.cancel.setEnabled(not job.cancelled)
