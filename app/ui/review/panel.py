"""The review dock: what to review, the list, and the inspector below it."""

from contextlib import ExitStack

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QMenu,
    QPushButton,
    QStackedWidget,
    QTabBar,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from app.analysis.review.queue import EVERYTHING, Scope, first_scope_with_work
from app.document import Status
from app.ui.editing.form_dialog import note
from app.ui.editing.item_table import ItemView
from app.ui.editing.texts import menu_text
from app.ui.icons import icon
from app.ui.review.inspector import ItemInspector
from app.ui.review.rows import ProposalRows
from app.ui.review.table import QueueTable
from app.ui.widgets import label
from app.ui.workbench import Workbench
from resources.messages import tr, tr_count

STATUSES = (Status.PENDING, Status.REJECTED)


class EmptyState(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.title, self.detail, self.button = label(style="heading", wrap=True), note(), QPushButton()
        self.button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._sign = QToolButton()  # unlike a label's pixmap, an icon follows the theme
        self._sign.setIconSize(QSize(36, 36))
        self._sign.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._sign.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        column = QVBoxLayout(self)
        column.setContentsMargins(20, 4, 20, 4)
        column.addStretch(2)
        column.addWidget(self._sign, 0, Qt.AlignmentFlag.AlignHCenter)
        for text in (self.title, self.detail):
            text.setAlignment(Qt.AlignmentFlag.AlignCenter)
            column.addWidget(text)
        column.addWidget(self.button, 0, Qt.AlignmentFlag.AlignHCenter)
        column.addStretch(3)

    def say(self, icon_name: str, title: str, detail: str, button: str = "") -> None:
        self._sign.setIcon(icon(icon_name, "success" if icon_name == "accept" else "muted"))
        self.title.setText(title)
        self.detail.setText(detail)
        self.button.setText(menu_text(self.fontMetrics().elidedText(button, Qt.TextElideMode.ElideRight, 210)))
        self.button.setVisible(bool(button))


class ReviewPanel(QWidget):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self._workbench, self._session = workbench, workbench.session
        self._table = QueueTable(self._session)
        self._scopes: list[Scope] = []
        self._update = ExitStack()
        self.scopes, self.statuses, self.more = QComboBox(), QTabBar(), QMenu(self)
        self.list = ItemView(self._session, self._table, self.fontMetrics().height() + 11)
        self.list.setItemDelegate(ProposalRows(self._session, self._table, self.list))
        self.list.horizontalHeader().hide()
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setAccessibleName(tr("Proposals"))
        self.empty, self.inspector = EmptyState(), ItemInspector(workbench)
        self.under_list = QVBoxLayout()  # for other ways of reviewing what is listed
        self._pages = QStackedWidget()
        self._lay_out()

        self.scopes.activated.connect(self._choose)
        self.statuses.tabBarClicked.connect(self._choose_status)
        self.empty.button.clicked.connect(lambda: workbench.session.review_requested.emit())
        self._table.changing.connect(lambda: self._update.enter_context(self.list.updating()))
        self._table.changed.connect(self._follow_queue)
        workbench.jobs_changed.connect(self._explain_emptiness)
        self._follow_queue()

    def sizeHint(self) -> QSize:
        return QSize(310, 600)

    def _lay_out(self) -> None:
        self.scopes.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.scopes.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.scopes.setToolTip(tr("What to review"))
        self.scopes.setMaxVisibleItems(24)
        self.statuses.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.statuses.setUsesScrollButtons(False)
        self.statuses.addTab(tr("To review"))
        self.statuses.addTab(tr("Already rejected"))
        more = self._more_button = QToolButton()
        more.setIcon(icon("more"))
        more.setToolTip(tr("More review actions"))
        more.setMenu(self.more)
        more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        more.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._pages.addWidget(self.list)
        self._pages.addWidget(self.empty)
        self._pages.setMinimumHeight(60)
        top = QHBoxLayout()
        top.setContentsMargins(10, 4, 6, 2)
        top.setSpacing(4)
        top.addWidget(self.scopes, 1)
        top.addWidget(more)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(top)
        column.addWidget(self.statuses)
        column.addWidget(self._pages, 1)
        column.addLayout(self.under_list)
        column.addWidget(self.inspector)

    def _choose(self, index: int) -> None:
        self._session.choose_queue(self._scopes[index], self._session.queue.status)

    def _choose_status(self, tab: int) -> None:
        self._session.choose_queue(self._session.queue.scope, STATUSES[tab])

    def _follow_queue(self) -> None:
        self._update.close()
        self.list.viewport().update()  # a row shows its other hand too
        document, queue = self._session.document, self._session.queue
        counts = self._session.row_counts()
        scopes = list(dict.fromkeys([*counts, queue.scope, EVERYTHING]))
        if scopes != self._scopes:
            self._scopes = scopes
            self.scopes.clear()
            self.scopes.addItems([scope.label for scope in scopes])
        for index, scope in enumerate(scopes):
            self.scopes.setItemText(index, f"{scope.label}  ({counts.get(scope, 0)})")
        self.scopes.setCurrentIndex(scopes.index(queue.scope))
        self.statuses.setCurrentIndex(STATUSES.index(queue.status))
        if (has_any := bool(counts or document.count_proposals())) == self.scopes.isHidden():
            for control in (self.scopes, self.statuses, self._more_button):
                control.setVisible(has_any)
        self._pages.setCurrentWidget(self.list if self._table.items else self.empty)
        self._explain_emptiness()

    def _explain_emptiness(self) -> None:
        document, queue = self._session.document, self._session.queue
        if self._table.items:
            return
        pending = document.count_proposals(status=Status.PENDING)
        if queue.status is Status.REJECTED:
            self.empty.say(
                "undo",
                tr("Nothing rejected here"),
                tr("Rejected proposals are kept, and can be restored from this list."),
            )
        elif elsewhere := first_scope_with_work(document):
            detail = tr_count(
                "{count} proposal waits on another tier.", "{count} proposals wait on other tiers.", pending
            )
            self.empty.say("accept", tr("Nothing left here"), detail, tr("Go on with {tier}", tier=elsewhere.label))
        elif pending:
            detail = tr_count(
                "{count} proposal waits on a hidden tier.", "{count} proposals wait on hidden tiers.", pending
            )
            self.empty.say("eye", tr("Nothing left here"), detail)
        elif any(job.title for job in self._workbench.jobs) and not document.count_proposals():
            self.empty.say("detect", tr("Work under way"), tr("Proposals appear here as the video is tracked."))
        elif document.count_proposals():
            accepted, rejected = (
                document.count_proposals(status=status) for status in (Status.ACCEPTED, Status.REJECTED)
            )
            detail = tr("Accepted: {accepted}. Rejected: {rejected}.", accepted=accepted, rejected=rejected)
            self.empty.say("accept", tr("Everything is reviewed"), detail)
        else:
            detail = tr("Track the video: the signs that Signloom finds are listed here, for you to accept or reject.")
            self.empty.say("detect", tr("No proposals yet"), detail)
