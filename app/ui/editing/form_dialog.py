"""A small form that stays open, and says why, when what it asks for is refused."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLabel, QVBoxLayout, QWidget

from app.ui.theme import colours
from app.ui.widgets import label
from resources.messages import UserError, tr


def note(text: str = "") -> QLabel:
    """A quiet line of explanation."""
    return label(text, "muted", wrap=True)


class FormDialog(QDialog):
    def __init__(self, parent: QWidget, title: str, verb: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(440)
        self.form = QFormLayout()
        self.form.setSpacing(9)
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.problem = label(wrap=True)
        self.problem.setStyleSheet(f"color: {colours().danger.name()}")
        self.problem.hide()
        buttons = QDialogButtonBox()
        self.confirm = buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.addButton(tr("Cancel"), QDialogButtonBox.ButtonRole.RejectRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.setContentsMargins(18, 16, 18, 14)
        column.setSpacing(12)
        column.addLayout(self.form, 1)
        column.addWidget(self.problem)
        column.addWidget(buttons)
        self.confirm.setDefault(True)

    def apply(self) -> None:
        """Do what the form asks, or raise UserError."""
        raise NotImplementedError

    def accept(self) -> None:
        try:
            self.apply()
        except UserError as error:
            self.problem.setText(str(error))
            self.problem.show()
        else:
            super().accept()
