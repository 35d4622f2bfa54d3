"""Opens, saves and closes projects. A failed opening leaves the open document alone."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from pathlib import Path

from PySide6.QtCore import QObject

from app.analysis.conventions.preparing import create_project
from app.analysis.demo import demo_folder, demo_path, demo_video
from app.analysis.run.plan import linked_videos
from app.analysis.run.progress import Progress
from app.analysis.space.examples import prepare_demo
from app.analysis.videos.linking import show_videos
from app.errors import explain
from app.formats.project.orphans import adopt_orphan
from app.formats.project.project import ChangedOnDisk, DocumentInUse, Project, recoverable_documents
from app.formats.project.saving import save_review_alone
from app.ui.files.recent import add_recent
from app.ui.files.videos import MOST_VIDEOS, VIDEO_PATTERNS, check_videos
from app.ui.jobs import Job
from app.ui.workbench import Workbench
from resources import system
from resources.messages import UserError, tr, tr_count

DOCUMENT_SUFFIXES = (".eaf", ".signloom")
MOST_WARNINGS = 3


class Opener(QObject):
    def __init__(self, window: Workbench) -> None:
        super().__init__(window)
        self._window, self._session = window, window.session
        self._warnings_told = 0
        self._opening: Job | None = None
        self._save_failure = ""
        window.jobs_changed.connect(self._report_warnings)
        window.open_requested.connect(lambda path: self.open_all([path]))
        window.may_close = self.may_leave
        window.closing.connect(self._let_go)
        self._session.document_changed.connect(self._show_title)
        self._show_title()

    # Opening

    def choose(self) -> None:
        filters = f"{tr('Videos and ELAN files')} (*.eaf {VIDEO_PATTERNS});;{tr('All files')} (*)"
        if path := self._window.choose_file(tr("Open"), filters):
            self.open_all([path])

    def open_all(self, paths: Sequence[Path], template: Path | None = None) -> None:
        """One document, the videos of one recording, or a corpus folder."""
        if self._opening:
            self._opening.cancel()  # or a slow video would open later, in place of this
        if paths[0].is_dir():
            self._window.features["corpus"].open_folder(paths[0].absolute())
            return
        paths = [path.absolute() for path in paths]
        documents = [path.with_suffix(".eaf") if path.suffix.lower() == ".signloom" else path for path in paths]
        documents = [path for path in documents if path.suffix.lower() == ".eaf"]
        videos = [path for path in paths if path.suffix.lower() not in DOCUMENT_SUFFIXES][:MOST_VIDEOS]
        if not videos:
            self._open(documents[0], [])
            return
        current = self._session.project
        in_editor = {current.path: [Path(link.path) for link in linked_videos(current) if link.path]} if current else {}

        def work() -> Generator[Progress, None, Path]:
            from app.analysis.batch.recordings import document_for

            yield from check_videos(videos)
            return documents[0] if documents else document_for(videos, in_editor)

        def start(document: Path) -> None:
            namesake = videos[0].with_suffix(".eaf")
            if self._open(document, videos, template) and not documents and document != namesake:
                text = tr("{other} belongs to another video, so the document of {video} is {file}.")
                self._window.banner.say(text.format(other=namesake.name, video=videos[0].name, file=document.name))

        self._opening = self._window.run_job(
            tr("Opening {file}", file=videos[0].name), work, start, outlives_project=True
        )

    def open_demo(self) -> None:
        def work() -> Generator[Progress, None, Path]:
            video = yield from demo_video()
            yield from check_videos([video])
            return video

        def start(video: Path) -> None:
            if self._open(video.with_suffix(".eaf"), [video], prepare=lambda project: prepare_demo(project.document)):
                self._window.notify(tr("This signer is synthetic: Signloom drew it, and it does not sign real LSF."))
                self._window.features["tracking"].runner.run_all()

        self._opening = self._window.run_job(tr("Drawing the synthetic signer"), work, start, outlives_project=True)

    def offer_recovery(self) -> None:
        for path in recoverable_documents():
            text = tr("{file} has edits that were never saved, because Signloom stopped abruptly.", file=path.name)
            self._window.banner.say(text, button=(tr("Open it"), lambda path=path: self._open(path, [])))  # type: ignore[misc]

    def reopen_with(self, orphan: Path) -> None:
        """Give the open document the .signloom that it had under a former name."""
        project = self._session.project
        if project is None or not self.may_leave():
            return
        self._adopt(None)
        try:
            notes = adopt_orphan(project.path, orphan)
        except UserError as error:
            notes = [str(error)]
        self._open(project.path, [])
        for note in notes:
            self._window.banner.say(note)

    def _open(
        self,
        path: Path,
        videos: list[Path],
        template: Path | None = None,
        prepare: Callable[[Project], None] | None = None,
    ) -> bool:
        current = self._session.project
        if current and system.same_file(current.path, path):
            show_videos(current, videos)
            return True
        try:
            project = self._load(path, videos, template)
        except (UserError, OSError) as error:
            self._window.show_error(explain(error))
            return False
        is_fresh = project.is_new and project.recovery is None
        if not (self.may_leave() and self._settle_recovery(project)):
            project.close(keep_unsaved=True)
            return False
        if prepare and is_fresh:
            prepare(project)
        show_videos(project, videos)
        self._adopt(project)
        return True

    def _load(self, path: Path, videos: list[Path], template: Path | None) -> Project:
        try:
            if videos and not path.exists():
                return create_project(path, videos, template)
            if template:
                raise UserError(tr("{file} already exists. Open it, then add the template's tiers to it.", file=path))
            return Project.open(path)
        except DocumentInUse:
            if not path.exists():
                raise
            project = Project.open(path, read_only=True)
            project.warnings.append(
                tr("{file} is open in another Signloom. Changes made here can only be saved as a copy.", file=path.name)
            )
            return project

    def _settle_recovery(self, project: Project) -> bool:
        if project.recovery is None:
            return True
        question = tr_count(
            "{count} edit of {file} was never saved.",
            "{count} edits of {file} were never saved.",
            project.recovery.edits,
            file=project.path.name,
        )
        choices = {"recover": tr("Recover"), "discard": tr("Discard"), "cancel": tr("Cancel")}
        answer = self._window.ask(question, tr("Signloom stopped abruptly, and kept your work."), choices)
        if answer == "recover":
            project.recover()
        elif answer == "discard":
            project.discard_recovery()
        return answer != "cancel"

    def _adopt(self, project: Project | None) -> None:
        previous = self._session.project
        self._window.stop_jobs()
        self._window.banner.clear()
        self._window.notify("")
        self._session.set_project(project)
        if previous:
            self._release(previous)
        self._show_title()
        if project is None:
            return
        project.on_journal_error = self._window.show_error
        self._warnings_told = 0
        self._report_warnings()
        self._remember(project)

    def _report_warnings(self) -> None:
        """A project's warnings also grow after it opens, as when a damaged chunk of tracks is read."""
        warnings = self._session.project.warnings[self._warnings_told :] if self._session.project else []
        self._warnings_told += len(warnings)
        if not warnings:
            return

        def show_all() -> None:
            self._window.ask(tr("What is odd in this document"), "\n\n".join(warnings), {"close": tr("Close")})

        more = (tr("Show all"), show_all) if len(warnings) > MOST_WARNINGS else None
        self._window.banner.say("\n".join(warnings[:MOST_WARNINGS]), warning=True, button=more)

    def _remember(self, project: Project) -> None:
        paths = [video.path for video in linked_videos(project) if video.path] if project.is_new else [project.path]
        if paths and not self._is_demo(project):
            add_recent(paths[0])

    # Saving

    def save(self) -> bool:
        project = self._session.project
        assert project is not None
        self._window.finish_typing()
        if not self.is_users_own(project):
            return self.save_as()

        def write() -> None:
            if not (project.changed_on_disk() and save_review_alone(project)):
                # With nothing to save, what the user can want is the file written again, which mends an odd one.
                project.save(rewrite=not project.modified)

        try:
            return self._write(write)
        except ChangedOnDisk as error:
            choices = {"copy": tr("Save as a copy…"), "overwrite": tr("Overwrite"), "cancel": tr("Cancel")}
            answer = self._window.ask(str(error), tr("Overwriting keeps its version under another name."), choices)
        if answer == "overwrite":
            return self._write(lambda: project.save(overwrite=True))
        return answer == "copy" and self.save_as()

    def save_as(self) -> bool:
        project = self._session.project
        assert project is not None
        self._window.finish_typing()
        path = self._window.choose_target(tr("Save as"), project.path.name, f"{tr('ELAN files')} (*.eaf)")
        if path is None:
            return False
        if system.same_file(path, project.path) and not project.read_only:
            # The file dialog has just asked whether to replace it.
            return self._write(lambda: project.save(overwrite=True))
        return self._write(lambda: project.save_as(path))

    def _write(self, write: Callable[[], None]) -> bool:
        project = self._session.project
        assert project is not None
        self._window.banner.withdraw(self._save_failure)
        try:
            write()
        except ChangedOnDisk:
            raise
        except (UserError, OSError) as error:
            self._save_failure = explain(error)
            self._window.banner.say(self._save_failure, warning=True, button=(tr("Save elsewhere…"), self.save_as))
            return False
        self.show_saved()
        return True

    def show_saved(self) -> None:
        project = self._session.project
        assert project is not None
        self._remember(project)
        self._show_title()
        self._report_warnings()
        self._window.notify(tr("Saved {file}", file=project.path))
        self._window.saved.emit()

    def is_users_own(self, project: Project) -> bool:
        """Whether it can be saved where it is."""
        return not (project.read_only or self._is_demo(project))

    def _is_demo(self, project: Project) -> bool:
        return project.path.parent == demo_folder()

    # Closing

    def close(self) -> None:
        if self.may_leave():
            self._adopt(None)

    def may_leave(self) -> bool:
        self._window.finish_typing()
        project = self._session.project
        if (
            project is None
            or not project.modified
            or (self._is_demo(project) and not project.document.history.can_undo)
        ):
            return True
        choices = {"save": tr("Save"), "discard": tr("Close without saving"), "cancel": tr("Cancel")}
        question = tr("Save the changes to {file}?", file=project.path.name)
        answer = self._window.ask(question, tr("Otherwise they will be lost."), choices)
        return self.save() if answer == "save" else answer == "discard"

    def _let_go(self) -> None:
        if self._session.project:
            self._release(self._session.project)

    def _release(self, project: Project) -> None:
        # Nobody was asked about a new document without edits, so what was tracked for it stays for next time.
        project.close(keep_unsaved=project.is_new and not project.modified and bool(project.store.keys()))

    def _show_title(self) -> None:
        project = self._session.project
        if project is None:
            self._window.setWindowModified(False)
            self._window.setWindowTitle("Signloom")
            return
        name = tr("Synthetic signer") if project.path == demo_path().with_suffix(".eaf") else project.path.name
        self._window.setWindowTitle(f"{name}[*] — Signloom")
        self._window.setWindowModified(project.modified)
