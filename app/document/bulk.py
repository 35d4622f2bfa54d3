"""Edits of many annotations at once: shifting, copying and pasting, finding and replacing."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from app.document.cutting import Cutting
from app.document.intervals import in_time_order
from app.document.records import SYMBOLIC, Annotation, Constraint, EditRefused
from resources.messages import tr


class Copied(NamedTuple):
    """An annotation on the clipboard, free of any document."""

    tier: str
    start: int
    end: int
    value: str
    cve_ref: str | None = None
    children: tuple["Copied", ...] = ()


def search_pattern(text: str, *, regex: bool = True, match_case: bool = False) -> re.Pattern[str]:
    text = _composed(text)
    try:
        return re.compile(text if regex else re.escape(text), 0 if match_case else re.IGNORECASE)
    except (re.error, OverflowError, RecursionError) as error:
        raise EditRefused(tr("This regular expression is not valid: {cause}", cause=error)) from error


def _composed(text: str) -> str:
    """Accents typed on macOS may be separate characters; searches treat both forms alike."""
    return unicodedata.normalize("NFC", text)


class BulkEditing(Cutting):
    def shift(self, annotation_ids: Iterable[str], offset: int) -> None:
        """Move annotations with their children, all or none. A symbolic one moves the parent that times it."""
        roots = self._roots(self.time_owner(annotation_id).id for annotation_id in annotation_ids)
        with self.edit(tr("Shift annotations")):
            for root in reversed(roots) if offset > 0 else roots:
                self.set_times(root.id, root.start + offset, root.end + offset)

    def shift_all(self, offset: int, tiers: Iterable[str] | None = None, start: int | None = None) -> None:
        """Shift whole tiers, by default every independent one, or only what begins at or after `start`."""
        chosen = [self.tier(name) for name in tiers] if tiers else [tier for tier in self.tiers if not tier.parent]
        annotations = (annotation for tier in chosen for annotation in tier.annotations)
        self.shift([item.id for item in annotations if start is None or item.start >= start], offset)

    def copy(self, annotation_ids: Iterable[str]) -> tuple[Copied, ...]:
        def copied(item: Annotation) -> Copied:
            children = tuple(copied(child) for child in self.children(item.id))
            return Copied(item.tier, item.start, item.end, item.value, item.cve_ref, children)

        return tuple(copied(root) for root in self._roots(annotation_ids))

    def paste(self, clipboard: Sequence[Copied], time: int | None = None, tier: str | None = None) -> list[Annotation]:
        """Paste, all or none, starting at `time` or at the times copied.

        `tier` receives annotations that all came from one tier. Children go to the dependent tiers of their
        names, and are left out where there is none.
        """
        if not clipboard:
            return []
        offset = 0 if time is None else time - min(item.start for item in clipboard)
        if len({item.tier for item in clipboard}) > 1:
            tier = None
        pasted = []
        with self.edit(tr("Paste annotations")):
            for item in clipboard:
                start, end = item.start + offset, item.end + offset
                pasted.append(self.add_annotation(tier or item.tier, start, end, item.value, item.cve_ref).id)
                self._paste_children(item, self._annotations[pasted[-1]])
        return [self._annotations[each] for each in pasted if each in self._annotations]

    def find(
        self, text: str, tiers: Iterable[str] | None = None, *, regex: bool = True, match_case: bool = False
    ) -> list[Annotation]:
        """The annotations whose value holds a match, by start."""
        search = search_pattern(text, regex=regex, match_case=match_case).search
        chosen = self.tiers if tiers is None else [self.tier(name) for name in tiers]
        found = (item for tier in chosen for item in tier.annotations if search(_composed(item.value)))
        return sorted(found, key=in_time_order)

    def replace(
        self,
        text: str,
        replacement: str,
        tiers: Iterable[str] | None = None,
        *,
        regex: bool = True,
        match_case: bool = False,
        only: Iterable[str] | None = None,
    ) -> int:
        r"""Replace every match, in the annotations `only` if given. Groups are \1 or, as in ELAN, $1.

        Returns how many annotations changed.
        """
        pattern = search_pattern(text, regex=regex, match_case=match_case)
        if regex and pattern.groups:
            replacement = re.sub(r"\$(\d)", r"\\g<\1>", replacement)
        elif not regex:
            replacement = replacement.replace("\\", "\\\\")
        if only is None:
            found = self.find(text, tiers, regex=regex, match_case=match_case)
        else:
            found = [self.annotation(annotation_id) for annotation_id in only]
        changed = 0
        with self.edit(tr("Replace values")):
            for annotation in found:
                old = _composed(annotation.value)
                try:
                    # ".*" also matches the empty text after its first match, which would double the replacement.
                    new = pattern.sub(lambda match: _expansion(match, replacement), old)
                except (re.error, IndexError) as error:
                    raise EditRefused(tr("This replacement is not valid: {cause}", cause=error)) from error
                if new != old:
                    self.set_value(annotation.id, new)
                    changed += 1
        return changed

    def _roots(self, annotation_ids: Iterable[str]) -> list[Annotation]:
        """Those of the annotations that do not depend on another of them, by start."""
        chosen = set(annotation_ids)

        def is_root(annotation: Annotation) -> bool:
            parent = self._annotations.get(annotation.parent or "")
            return parent is None or (parent.id not in chosen and is_root(parent))

        return sorted(filter(is_root, map(self.annotation, chosen)), key=in_time_order)

    def _paste_children(self, item: Copied, parent: Annotation) -> None:
        offset = parent.start - item.start
        pasted = []
        for child in item.children:
            if not self.has_tier(child.tier) or self._tiers[child.tier].parent != parent.tier:
                continue
            constraint = self._tiers[child.tier].constraint
            if constraint in SYMBOLIC:
                new = self.add_child(parent.id, child.tier, child.value, child.cve_ref)
            else:
                start, end = child.start + offset, child.end + offset
                if constraint is Constraint.INCLUDED_IN:
                    end = min(end, parent.end)
                new = self.add_annotation(child.tier, start, end, child.value, child.cve_ref)
            pasted.append((child, new.id))
        for child, new_id in pasted:
            if new_id in self._annotations:
                self._paste_children(child, self._annotations[new_id])


def _expansion(match: re.Match[str], replacement: str) -> str:
    if match.string and match.start() == len(match.string):
        earlier = [other for other in match.re.finditer(match.string) if other.group()]
        if earlier and earlier[-1].end() == match.start():
            return ""
    return match.expand(replacement)
