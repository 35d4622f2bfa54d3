"""Tracks and frames to and from files."""

from collections.abc import Generator, Iterator
from pathlib import Path

from app.analysis.run.progress import Notice, Progress
from app.ui.actions import Action
from app.ui.tracking.runner import AnalysisRunner
from app.ui.workbench import Workbench
from resources.messages import tr
from trackers.tracks import Tracks


def confirm_replacing_tracks(window: Workbench) -> bool:
    detail = tr("This cannot be undone. Your annotations and decisions are kept.")
    choices = {"replace": tr("Replace"), "cancel": tr("Cancel")}
    return window.ask(tr("Replace this signer's tracks?"), detail, choices) == "replace"


class TrackExchange:
    def __init__(self, window: Workbench, runner: AnalysisRunner) -> None:
        self._window, self._session, self._runner = window, window.session, runner
        session = self._session

        def has_tracks() -> bool:
            return session.signer.key in session.tracks

        def has_video() -> bool:
            return session.video_of(session.signer) is not None

        def can_import() -> bool:
            return has_video() and not runner.is_running

        for name, text, run, menu, enabled in (
            ("export_csv", tr("Tracks as CSV…"), lambda: self._export("-tracks.csv"), "file/export", has_tracks),
            ("export_pose", tr("Tracks as .pose…"), lambda: self._export(".pose"), "file/export", has_tracks),
            ("export_frame", tr("This frame as an image…"), self._export_frame, "file/export", has_video),
            ("import", tr("Tracks from .pose or CSV…"), self._import, "file/import", can_import),
        ):
            window.add_action(Action(f"tracks.{name}", text, run, menu, group=8, enabled=enabled))

    def _target(self, ending: str) -> Path | None:
        assert self._session.project is not None
        return self._window.choose_target(
            tr("Export"), self._session.project.path.stem + ending, f"*{Path(ending).suffix}"
        )

    def _export(self, ending: str) -> None:
        tracks, path = self._session.tracks[self._session.signer.key], self._target(ending)
        if path is None:
            return

        def work() -> Iterator[Progress]:
            yield Progress(0.0)
            from app.analysis.tracks.csv_files import write_tracks_csv
            from app.analysis.tracks.pose_files import export_pose

            (export_pose if ending == ".pose" else write_tracks_csv)(tracks, path)

        self._window.run_job(tr("Exporting"), work, lambda _: self._window.notify(tr("Saved {file}", file=path)))

    def _export_frame(self) -> None:
        from app.analysis.export.stills import save_still

        picture = self._window.stage.picture(self._session.signer.video)
        if picture and (path := self._target(f"-{picture.frame}.png")):
            save_still(picture.pixels, path)
            self._window.notify(tr("Saved {file}", file=path))

    def _import(self) -> None:
        signer, path = self._session.signer, self._window.choose_file(tr("Import"), "*.pose *.csv")
        if path is None:
            return
        if signer.key in self._session.tracks and not confirm_replacing_tracks(self._window):
            return
        plan = self._runner.plan(signer, needs_video=True)
        video = plan.video
        assert video is not None

        def work() -> Generator[Progress | Notice, None, Tracks]:
            yield Progress(0.0)
            from app.analysis.tracks.sources import tracks_for_video

            warnings: list[str] = []
            tracks = tracks_for_video(path, video, warnings.append)
            yield from map(Notice, warnings)
            return tracks

        def store(tracks: Tracks) -> None:
            plan.store.replace_with(tracks, video, signer.tracking)
            self._runner.reload(signer.key)

        self._window.run_job(tr("Opening {file}", file=path.name), work, store)
