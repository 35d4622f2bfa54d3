"""For each kind of proposal: whether the team wants it, its tier, and its values."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QHeaderView, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from app.analysis.conventions.kinds import VARIANTS, ProposalKind, all_kinds
from app.analysis.conventions.people import People
from app.analysis.conventions.routing import Destination, Router
from app.analysis.signers.roster import signers_of
from app.analysis.signers.signer import Signer
from app.document import Document
from app.document.conventions import PARTICIPANT, Conventions, ProposalRule
from app.document.edits.fitting import fitting_value
from app.document.tier_order import ordered_tiers
from app.ui.conventions.fields import OpenChoice
from app.ui.editing.form_dialog import note
from app.ui.widgets import button, label, row_of
from resources.messages import tr, tr_later

KIND, TIER, VALUE, HERE = range(4)
MOST_ENTRIES_LISTED = 200
_BY_DOMINANCE = {"right": "dominant", "left": "nondominant"}
_HAND_LABELS = {
    "right": tr_later("right hand"),
    "left": tr_later("left hand"),
    "dominant": tr_later("dominant hand"),
    "nondominant": tr_later("non-dominant hand"),
}
_LABELS = {  # where the name of a kind's own tier does not tell it from another kind
    "sign": tr_later("Signs"),
    "locus_reuse": tr_later("Reused locus"),
    "implicit_destination": tr_later("Implicit destination"),
}


class KindRow(NamedTuple):
    kind: ProposalKind
    item: QTreeWidgetItem
    tier: OpenChoice
    values: dict[str, OpenChoice]  # by variant; "" is for the whole kind


class TiersPage(QWidget):
    changed = Signal()

    def __init__(self, document: Document, conventions: Conventions) -> None:
        super().__init__()
        self.conventions, self._document, people = conventions, document, People(document)
        tiers = (tier for tier in ordered_tiers(document) if not tier.spec.provisional)
        self._patterns = list(dict.fromkeys(map(people.pattern_of, tiers)))
        self.participant = QComboBox()
        self.participant.addItem(tr("every participant"), "")
        names = [*(each.name for each in signers_of(document)), *(rule.participant for rule in conventions.proposals)]
        for name in dict.fromkeys(filter(None, names)):
            self.participant.addItem(name, name)
        self.by_dominance = QCheckBox(tr("Tiers go by dominant and non-dominant hand"))
        self.by_dominance.setChecked(any(rule.hand in _BY_DOMINANCE.values() for rule in conventions.proposals))
        self.tree = QTreeWidget()
        self.tree.setUniformRowHeights(True)
        self.tree.setSelectionMode(QTreeWidget.SelectionMode.NoSelection)
        self.tree.setHeaderLabels([tr("Propose"), tr("On the tier"), tr("With the value"), tr("In this document")])
        self.tree.header().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.rows: dict[tuple[str, str], KindRow] = {}
        self.groups: dict[str, QTreeWidgetItem] = {}  # by the label of an analysis
        self._add_rows()
        self._show_rules()
        only_ours = button(tr("Only on our tiers"), self.keep_to_team_tiers)
        only_ours.setToolTip(tr("Untick whatever would need a tier of its own"))
        column = QVBoxLayout(self)
        column.addLayout(row_of(label(tr("Rules for")), self.participant, None, self.by_dominance, only_ours))
        column.addWidget(self.tree, 1)
        text = tr(
            "{placeholder} stands for each person's name or code. "
            "A new tier enters the ELAN file only once you accept something on it."
        )
        column.addWidget(note(text.format(placeholder=PARTICIPANT)))
        self.participant.currentIndexChanged.connect(self._show_rules)
        self.by_dominance.toggled.connect(self._rename_hands)
        self.tree.itemChanged.connect(self._tick)

    def preview(self, conventions: Conventions, signers: list[Signer]) -> None:
        """What the rules give in the open document."""
        chosen = [each for each in signers if each.name == self.participant.currentData()] or signers
        routers = [Router(self._document, signer, conventions, signers) for signer in chosen]
        self.tree.blockSignals(True)
        for kind, item, tier, values in self.rows.values():
            is_wanted = kind.name not in conventions.unwanted
            places = [
                each.team_tier(kind.name, kind.hand) or Destination(each.own_name(kind.label)) for each in routers
            ]
            text = ", ".join(self._describe(place.tier) for place in places) if is_wanted else tr("not proposed")
            item.setText(HERE, text)
            item.setToolTip(HERE, text)
            item.setCheckState(KIND, Qt.CheckState.Checked if is_wanted else Qt.CheckState.Unchecked)
            for field in (tier, *values.values()):
                field.setEnabled(is_wanted)
            for variant, field in values.items():
                self._offer_values(field, routers[0], places[0], kind, variant)
        for group in self.groups.values():
            states = {row.item.checkState(KIND) for row in self.rows.values() if row.item.parent() is group}
            group.setCheckState(KIND, states.pop() if len(states) == 1 else Qt.CheckState.PartiallyChecked)
        self.tree.blockSignals(False)

    def _describe(self, name: str) -> str:
        is_there = self._document.has_tier(name) and not self._document.tier(name).spec.provisional
        return name if is_there else tr("{tier} (new)", tier=name)

    def _offer_values(
        self, field: OpenChoice, router: Router, place: Destination, kind: ProposalKind, variant: str
    ) -> None:
        if field.hasFocus():
            return
        tier = place.model.name if place.model else place.tier
        vocabulary = router.vocabulary(place)
        entries = [terms[0].value for terms in vocabulary.entries.values()][:MOST_ENTRIES_LISTED] if vocabulary else []
        rule = self._rule_of(kind)
        automatic = ""
        if variant or kind.name not in VARIANTS:
            automatic = fitting_value(self._document, tier, router.value(place, kind.name, variant, "", kind.label))
        choices = [("", None), (tr("(no value)"), ""), *((entry, entry) for entry in entries)]
        field.offer(choices, rule.values.get(variant) if variant else rule.value, automatic)

    def _add_rows(self) -> None:
        groups = self.groups
        per_hand = {rule.kind for rule in self.conventions.proposals if rule.hand} | {"pointing"}
        for each in all_kinds():
            if each.analysis not in groups:
                groups[each.analysis] = group = QTreeWidgetItem(self.tree, [tr(each.analysis)])
                font = group.font(KIND)
                font.setBold(True)
                group.setFont(KIND, font)
                group.setSizeHint(KIND, QSize(0, 30))
                group.setExpanded(each.is_default)
            for hand in _BY_DOMINANCE if each.name in per_hand and not each.hand else [each.hand]:
                self._add_row(each._replace(hand=hand), groups[each.analysis])

    def _add_row(self, kind: ProposalKind, group: QTreeWidgetItem) -> None:
        item, key = QTreeWidgetItem(group), (kind.name, kind.hand)
        edited = partial(self._edit, key)
        row = self.rows[key] = KindRow(kind, item, OpenChoice(tr("Tier"), edited), {})
        self.tree.setItemWidget(item, TIER, row.tier)
        for variant, text in {"": "", **VARIANTS.get(kind.name, {})}.items():
            row.values[variant] = OpenChoice(tr("Value"), edited)
            self.tree.setItemWidget(QTreeWidgetItem(item, [tr(text)]) if variant else item, VALUE, row.values[variant])
        item.setExpanded(bool(self._rule_of(kind).tier))

    def _rule_of(self, kind: ProposalKind) -> ProposalRule:
        hands = (kind.hand, _BY_DOMINANCE.get(kind.hand, ""))
        return self.conventions.rule_for(kind.name, hands, (self.participant.currentData(),)) or ProposalRule(kind.name)

    def _hand_of(self, kind: ProposalKind) -> str:
        return _BY_DOMINANCE.get(kind.hand, "") if self.by_dominance.isChecked() else kind.hand

    def _show_rules(self) -> None:
        self.tree.blockSignals(True)
        for kind, item, tier, _ in self.rows.values():
            title = tr(_LABELS.get(kind.name, kind.label)).partition(" (")[0]
            item.setText(KIND, f"{title}, {tr(_HAND_LABELS[self._hand_of(kind)])}" if kind.hand else title)
            choices = [("", ""), *((pattern, pattern) for pattern in self._patterns)]
            tier.offer(choices, self._rule_of(kind).tier, tr("a tier of its own"))
        self.tree.blockSignals(False)
        self.changed.emit()

    def _edit(self, key: tuple[str, str]) -> None:
        kind, _, tier, fields = self.rows[key]
        values = {variant: field.value for variant, field in fields.items() if field.value is not None}
        participant, hands = self.participant.currentData(), (kind.hand, _BY_DOMINANCE.get(kind.hand, ""))
        rule = ProposalRule(kind.name, tier.value, self._hand_of(kind), participant, values.pop("", None), values)
        others = (
            each
            for each in self.conventions.proposals
            if (each.kind, each.participant) != (kind.name, participant) or each.hand not in hands
        )
        self._change(proposals=(*others, rule))

    def _tick(self, item: QTreeWidgetItem) -> None:
        kinds = dict.fromkeys(
            row.kind.name for row in self.rows.values() if row.item is item or row.item.parent() is item
        )
        unwanted = tuple(name for name in self.conventions.unwanted if name not in kinds)
        rules = self.conventions.proposals
        if item.checkState(KIND) == Qt.CheckState.Unchecked:
            unwanted += tuple(kinds)
        else:  # without a rule, a template's own conventions would leave a kind out again
            rules += tuple(ProposalRule(kind) for kind in kinds if all(rule.kind != kind for rule in rules))
        self._change(unwanted=unwanted, proposals=rules)

    def keep_to_team_tiers(self) -> None:
        """Leave out whatever would be proposed, unasked, on a tier of its own."""
        settled = {*self.conventions.unwanted, *(rule.kind for rule in self.conventions.proposals if rule.tier)}
        others = dict.fromkeys(kind.name for kind in all_kinds() if kind.is_default and kind.name not in settled)
        self._change(unwanted=(*self.conventions.unwanted, *others))

    def _rename_hands(self, by_dominance: bool) -> None:
        names = _BY_DOMINANCE if by_dominance else {new: old for old, new in _BY_DOMINANCE.items()}
        self._change(
            proposals=tuple(replace(rule, hand=names.get(rule.hand, rule.hand)) for rule in self.conventions.proposals)
        )
        self._show_rules()

    def _change(self, **changes: tuple) -> None:
        self.conventions = replace(self.conventions, **changes)  # type: ignore[arg-type]
        self.changed.emit()
