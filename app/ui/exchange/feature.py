"""File › Import and File › Export."""

from __future__ import annotations

from collections.abc import Generator
from functools import partial
from pathlib import Path
from typing import Any

from app.analysis.run.progress import Progress
from app.document.edits.links import set_linked_files
from app.formats.exchange.cells.workbooks import WORKBOOK_SUFFIXES
from app.formats.exchange.convert import FORMATS, Format, write_listing
from app.formats.exchange.listing_documents import listing_of
from app.ui.actions import Action
from app.ui.exchange.export_dialog import ExportDialog
from app.ui.exchange.importer import Importer
from app.ui.player.tier_video import video_of_tier
from app.ui.workbench import Workbench
from resources.messages import tr, tr_count


class Exchange:
    def __init__(self, window: Workbench) -> None:
        self._window, self._session = window, window.session
        self.dialog: ExportDialog | None = None
        self.importer = Importer(window, self._tell)
        session = self._session
        actions = [Action("import.annotations", tr("Annotations from a file…"), self._choose, "file/import", group=0)]
        for name, known in FORMATS.items():
            export = partial(self._offer_export, name)
            actions.append(Action(f"export.{name}", f"{tr(known.label)}…", export, "file/export", group=0))
        for name, text, run, enabled in (
            ("curves", tr("Curves for ELAN"), self.export_curves, lambda: bool(session.tracks)),
            ("clip", tr("Selection as a video clip…"), self.export_clip, lambda: bool(session.videos and self._cut())),
        ):
            actions.append(Action(f"export.{name}", text, run, "file/export", group=2, enabled=enabled))
        for action in actions:
            window.add_action(action)

    def _choose(self) -> None:
        workbooks = " ".join(f"*{suffix}" for suffix in WORKBOOK_SUFFIXES)
        everything = " ".join(["*.eaf", *map(_patterns, FORMATS.values()), workbooks])
        filters = [f"{tr('Annotations')} ({everything})", *map(_filter, FORMATS.values())]
        filters += [f"{tr('Excel or LibreOffice workbook')} ({workbooks})", f"{tr('All files')} (*)"]
        if path := self._window.choose_file(tr("Import annotations"), ";;".join(filters)):
            self.import_file(path)

    def import_file(self, path: Path) -> None:
        self.importer.offer(path)

    def _offer_export(self, name: str) -> None:
        if self.dialog:
            self.dialog.deleteLater()
        self.dialog = ExportDialog(self._window, self._session.document, name)
        self.dialog.accepted.connect(partial(self._export, self.dialog, FORMATS[name]))
        self.dialog.open()

    def _export(self, dialog: ExportDialog, known: Format) -> None:
        path = self._window.choose_target(tr("Export"), self._path().stem + known.suffixes[0], _filter(known))
        if path is None:
            return
        if path.suffix.lower() not in map(str.lower, known.suffixes):
            path = path.with_name(path.name + known.suffixes[0])
        options = dialog.options()
        listing = listing_of(self._session.document, options.include, options.tiers)
        listing.duration = self._session.duration_ms if self._session.videos else 0
        count = len(listing.entries)
        done = tr_count(
            "{count} annotation exported to {file}.", "{count} annotations exported to {file}.", count, file=path
        )

        def write() -> Generator[Progress, None, list[str]]:
            yield Progress(0.0)
            return [done, *write_listing(listing, path, options)]

        self._window.run_job(tr("Export"), write, self._tell, outlives_project=True)

    def export_curves(self) -> None:
        from app.analysis.export.curves import stored_series
        from app.analysis.run.plan import plan_for
        from app.formats.eaf.curves import curve_warnings, write_elan_curves

        project, path = self._session.project, self._path()
        assert project is not None
        plans = [plan_for(project, signer, needs_video=False) for signer in self._session.signers]
        linked = project.document.linked_files

        def write() -> Generator[Progress, None, Any]:
            yield Progress(0.0)
            series = stored_series(plans)
            yield Progress(0.5)
            return write_elan_curves(series, linked, path)

        def link(files: Any) -> None:
            with project.document.edit(tr("Curves for ELAN")):
                set_linked_files(project.document, files)
            done = tr("The curves are beside the document. Save it, and ELAN will show them.")
            text = " ".join(curve_warnings(path)) or done
            self._window.banner.say(text, button=(tr("Save"), self._window.commands["file.save"].trigger))

        self._window.run_job(tr("Curves for ELAN"), write, link)

    def _cut(self) -> tuple[int, int, str, str] | None:
        """The start, end, value and tier of the current annotation or proposal, or else the selected stretch."""
        document = self._session.document
        for key in self._session.selection[-1:]:
            if document.has_annotation(key) or document.has_proposal(key):
                item = document.annotation(key) if document.has_annotation(key) else document.proposal(key)
                return item.start, item.end, item.value, item.tier
        return (*self._session.range, "", "") if self._session.range else None

    def export_clip(self) -> None:
        from app.analysis.export.clips import CLIP_SUFFIXES, clip_stem, write_clip

        session, cut = self._session, self._cut()
        assert cut is not None
        start, end, value, tier = cut
        video = video_of_tier(session, tier)
        assert video is not None
        name = clip_stem(self._path(), value, start) + CLIP_SUFFIXES[0]
        patterns = " ".join(f"*{suffix}" for suffix in CLIP_SUFFIXES)
        if (path := self._window.choose_target(tr("Export"), name, f"{tr('Videos')} ({patterns})")) is None:
            return

        write = partial(write_clip, video.path, start + video.origin_ms, end + video.origin_ms, path)
        saved = tr("Saved {file}", file=path)
        self._window.run_job(tr("Cutting the clip"), write, lambda _: self._tell([saved]), outlives_project=True)

    def _tell(self, notes: list[str]) -> None:
        """A bare confirmation goes to the status bar; anything more stays until it is read."""
        if len(notes) == 1:
            self._window.notify(notes[0])
        else:
            self._window.banner.say(" ".join(notes))

    def _path(self) -> Path:
        assert self._session.project is not None
        return self._session.project.path


def _patterns(known: Format) -> str:
    return " ".join(f"*{suffix}" for suffix in known.suffixes)


def _filter(known: Format) -> str:
    return f"{tr(known.label)} ({_patterns(known)})"


def install(window: Workbench) -> Exchange:
    return Exchange(window)
