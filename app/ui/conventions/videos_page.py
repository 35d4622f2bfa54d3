"""Which video, or part of one, shows whom."""

from dataclasses import replace

from PySide6.QtWidgets import QComboBox, QFormLayout, QGridLayout, QLineEdit, QVBoxLayout, QWidget

from app.analysis.conventions.cast import cast_by, guess_cast, video_names
from app.analysis.conventions.people import People
from app.document import Document
from app.document.conventions import PARTICIPANT, Conventions, VideoRule
from app.ui.conventions.fields import OpenChoice, listed
from app.ui.editing.form_dialog import note
from app.ui.files.videos import MOST_VIDEOS
from app.ui.widgets import button, icon_button, label, row_of
from resources.messages import tr, tr_later

PARTS = {
    "": tr_later("whole picture"),
    "left": tr_later("left half"),
    "right": tr_later("right half"),
    "top": tr_later("top half"),
    "bottom": tr_later("bottom half"),
}


class VideosPage(QWidget):
    def __init__(self, document: Document, conventions: Conventions) -> None:
        super().__init__()
        self._document = document
        self.rows: list[tuple[OpenChoice, QComboBox, OpenChoice]] = []
        self._grid = QGridLayout()
        for place, title in enumerate((tr("Video"), tr("Part of the picture"), tr("Shows"))):
            self._grid.addWidget(label(title, "muted"), 0, place)
            self._grid.setColumnStretch(place, 1)
        self.outcome = label(wrap=True)
        self.left_handed = QLineEdit(
            ", ".join(conventions.left_handed), placeholderText=tr("for example {example}", example="S012, S047")
        )
        form = QFormLayout()
        form.addRow(tr("Left-handed participants"), self.left_handed)
        text = tr(
            "In a video's name, * stands for any text and {placeholder} for the person's name or code. "
            "A video that no rule names is not analysed. Without any rule, Signloom guesses."
        )
        column = QVBoxLayout(self)
        column.setSpacing(10)
        column.addWidget(note(text.format(placeholder=PARTICIPANT)))
        column.addLayout(self._grid)
        column.addLayout(row_of(button(tr("Add a rule"), self.add_rule, "add"), None))
        column.addSpacing(8)
        column.addWidget(label(tr("In this document"), "heading"))
        column.addWidget(self.outcome)
        column.addStretch()
        column.addLayout(form)
        for rule in conventions.videos:
            self.add_rule(rule)
        self._preview()

    def applied_to(self, conventions: Conventions) -> Conventions:
        return replace(conventions, videos=self._rules(), left_handed=listed(self.left_handed.text()))

    def add_rule(self, rule: VideoRule | None = None) -> None:
        rank, ranks = len(self.rows) + 1, range(1, MOST_VIDEOS + 1)
        rule = rule or VideoRule(min(rank, max(len(video_names(self._document)), 1)), rank)
        video, part, person = (
            OpenChoice(tr("Video"), self._preview),
            QComboBox(),
            OpenChoice(tr("Shows"), self._preview),
        )
        patterns = [f"*{PARTICIPANT}*", *video_names(self._document)]
        numbered = [(tr("video no. {rank} of the document", rank=each), each) for each in ranks]
        video.offer([*numbered, *zip(patterns, patterns, strict=True)], rule.video)
        for key, text in PARTS.items():
            part.addItem(tr(text), key)
        part.setCurrentIndex(part.findData(rule.part))
        part.currentIndexChanged.connect(self._preview)
        names = People(self._document).names
        numbered = [(tr("participant no. {rank} of the document", rank=each), each) for each in ranks]
        person.offer(
            [(tr("the participant in its name"), ""), *numbered, *zip(names, names, strict=True)], rule.participant
        )
        remove, row, line = icon_button("delete", tr("Remove this rule")), (video, part, person), self._grid.rowCount()
        for place, widget in enumerate((*row, remove)):
            self._grid.addWidget(widget, line, place)
        remove.clicked.connect(lambda: self._remove(row, remove))
        self.rows.append(row)
        self._preview()

    def _remove(self, row: tuple[OpenChoice, QComboBox, OpenChoice], its_button: QWidget) -> None:
        self.rows.remove(row)
        for widget in (*row, its_button):
            widget.deleteLater()
        self._preview()

    def _rules(self) -> tuple[VideoRule, ...]:
        return tuple(
            VideoRule(video.value, "" if PARTICIPANT in str(video.value) else person.value, part.currentData())
            for video, part, person in self.rows
            if video.value
        )

    def _preview(self) -> None:
        for video, _, person in self.rows:
            person.setEnabled(PARTICIPANT not in str(video.value))
        ruled = cast_by(self._rules(), self._document)
        roles, lines = ruled or guess_cast(self._document), []
        for index, name in enumerate(video_names(self._document)):
            shown = [
                (role.participant or tr("the signer")) + (f" ({tr(PARTS[role.part])})" if role.part else "")
                for role in roles
                if role.video == index
            ]
            lines.append(f"{name}  →  {', '.join(shown) or tr('not analysed')}")
        if self.rows and not ruled:
            lines.append(tr("No rule fits these videos, so this is a guess."))
        self.outcome.setText("\n".join(lines) or tr("No video"))
