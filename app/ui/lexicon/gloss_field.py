"""A field for a gloss, which completes it from the lexicon and says whether it is new."""

from PySide6.QtCore import QStringListModel
from PySide6.QtWidgets import QCompleter, QLineEdit

from app.analysis.lexicon.suggesting import Speller
from app.formats.lexicon.entries import tidy
from app.ui.widgets import label
from resources.messages import tr, tr_count

MOST_COMPLETIONS = 30


class GlossField(QLineEdit):
    def __init__(self, speller: Speller, text: str = "") -> None:
        super().__init__(text)
        self._speller, self._rows = speller, QStringListModel(self)
        self.remark = label(style="muted", wrap=True)  # for the owner to place
        self.setAccessibleName(tr("Gloss"))
        completer = QCompleter(self._rows, self)
        completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.setCompleter(completer)
        self.textEdited.connect(self._complete)
        self.textChanged.connect(self._describe)
        self.selectAll()
        self._describe()

    def _complete(self, typed: str) -> None:
        matches = self._speller.narrowed([], typed)[:MOST_COMPLETIONS] if typed.strip() else []
        glosses = [self._speller.lexicon.entries[match.entry].gloss for match in matches]
        self._rows.setStringList([] if glosses == [typed] else glosses)

    def _describe(self) -> None:
        lexicon, gloss = self._speller.lexicon, tidy(self.text())
        rank, remarks = lexicon.rank_of(gloss), []
        if rank is not None and lexicon.entries[rank].gloss == gloss:
            count = int(lexicon.counts[rank])
            remarks = [tr_count("An entry with {count} example.", "An entry with {count} examples.", count)]
        elif gloss:
            near = ", ".join(lexicon.entries[each].gloss for each in self._speller.nearly_spelt(gloss))
            remarks = [tr("A new gloss."), tr("It nearly spells: {glosses}.", glosses=near) if near else ""]
        self.remark.setText(" ".join(remarks).strip() or " ")
