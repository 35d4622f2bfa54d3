"""Analyses one recording. A new document is built in a hidden folder, and takes its place only when it is whole."""

from __future__ import annotations

import hashlib
import json
import shutil
import time
from collections.abc import Generator
from contextlib import closing, suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from app.analysis.batch.recordings import Recording
from app.analysis.batch.stretch_tasks import TrackStretch, store_stretches, stretch_tasks
from app.analysis.batch.stretches import STRETCH_MS
from app.analysis.conventions.preparing import create_project, prepare_analysis
from app.analysis.conventions.remarks import guess_in_words, remarks_on
from app.analysis.corpus.digest import BATCH_KEY
from app.analysis.corpus.files import is_document
from app.analysis.corpus.index import stamp_of
from app.analysis.nonmanual import with_face_clicks
from app.analysis.review.queue import signs_left
from app.analysis.run.pipeline import analyse_project
from app.analysis.run.plan import Plan, linked_videos, plan_for, signers_in_view
from app.analysis.run.progress import Notice, Progress
from app.analysis.signers.choosing import add_second_signers, remarks_on_people
from app.analysis.signers.roster import signers_of, store_signers
from app.analysis.signers.signer import Signer
from app.analysis.signs.analyses import MODEL_KEY, learnt_model_key
from app.analysis.signs.corpus_model import model_stamp
from app.analysis.tracks.provenance import stale_video_warnings
from app.analysis.tracks.store import as_json
from app.analysis.videos.linking import link_video, take_back_link
from app.analysis.videos.presentations import present_video
from app.document import Status
from app.formats.conventions.reading import find_conventions
from app.formats.io.atomic import WriteError, check_writable, os_cause, write_error
from app.formats.io.text import file_error
from app.formats.project.orphans import candidates_for, orphan_of, read_orphan
from app.formats.project.places import clean_state_folder
from app.formats.project.project import ChangedOnDisk, DocumentInUse, Project
from resources import system
from resources.messages import UserError, tr
from trackers.face.clicks import FaceClicks
from trackers.hands.settings import Click
from trackers.video.presentation import presentation_of

SHARING_SECONDS = 300  # the most work that is lost when another computer has to take over


@dataclass(frozen=True)
class Choices:
    """What the command line says, over what each document has stored."""

    tracking: dict[str, Any] = field(default_factory=dict)  # fields of TrackSettings
    points: tuple[Click, ...] = ()
    analyses: tuple[str, ...] | None = None
    stretch_ms: int = STRETCH_MS
    face: FaceClicks | None = None
    presentation: dict[str, int] = field(default_factory=dict)  # fields of Presentation, for the first signer's video
    all_signers: bool = False
    sign_model: dict[str, Any] | None = None  # in its stored form

    def applied_to(self, signers: list[Signer]) -> list[Signer]:
        """A region and clicks pick out one person, so they are the first signer's alone."""
        chosen = []
        for number, signer in enumerate(signers):
            tracking = replace(signer.tracking, **self.tracking)
            for point in () if number else self.points:
                tracking = tracking.with_point(point)
            tracking = replace(tracking, region=signer.tracking.region) if number else tracking
            analyses = signer.analyses if self.analyses is None else self.analyses
            chosen.append(replace(signer, tracking=tracking, analyses=analyses))
        if self.face:
            chosen[0] = with_face_clicks(chosen[0], self.face)
        return chosen


@dataclass(frozen=True)
class RecordingOutcome:
    recording: Recording
    state: Literal["analysed", "done", "no_video", "failed"]  # "done": before this run
    pending: int = 0  # proposals left to review
    error: str = ""
    signs: int = 0  # among those proposals, where both hands count once


def _outcome(recording: Recording, state: Literal["analysed", "done"], project: Project) -> RecordingOutcome:
    pending = project.document.count_proposals(status=Status.PENDING)
    return RecordingOutcome(recording, state, pending, signs=signs_left(project.document))


@dataclass(frozen=True)
class AnalyseRecording:
    recording: Recording
    choices: Choices

    def run(self) -> Generator[Progress | Notice, None, RecordingOutcome | list[TrackStretch]]:
        """For a long video, returns the stretches that have to be tracked before this task is run again."""
        try:
            try:
                result = self._nothing_to_do() or (yield from self._analyse())
            except ChangedOnDisk:  # saved meanwhile, as in ELAN: the tracks serve, but proposals must fit the new file
                result = yield from self._analyse()
        except (ChangedOnDisk, DocumentInUse, WriteError):
            raise  # the work so far is another run's, or will serve once there is room
        except Exception:
            discard_failed_work(self.recording)
            raise
        if isinstance(result, RecordingOutcome):
            discard_work(self.recording)
            clean_state_folder()
        return result

    def _nothing_to_do(self) -> RecordingOutcome | None:
        recording = self.recording
        for path in dict.fromkeys([recording.source, recording.target]):
            if not is_document(path) or (path != recording.source and not path.exists()):
                continue
            with Project.open(path, read_only=True) as project:
                if (
                    path == recording.source
                    and recording.from_folder
                    and not (recording.video or linked_videos(project))
                ):
                    return RecordingOutcome(recording, "no_video")
                if path == recording.target:
                    self._apply_choices(project)
                    self._add_second_signers(project)
                    plans = _plans(project)
                    if project.store.signature(BATCH_KEY) == _done_mark(plans, project) and all(
                        p.is_complete for p in plans
                    ):
                        return _outcome(recording, "done", project)
        return None

    def _analyse(self) -> Generator[Progress | Notice, None, RecordingOutcome | list[TrackStretch]]:
        from trackers.video.probe import check_video

        if self.recording.video:
            check_video(self.recording.video)
        target = self.recording.target
        project = Project.open(target) if target.exists() else self._open_draft()
        try:
            if project.recovery:
                raise file_error(project.path, tr("it has unsaved edits; open it in the editor first"))
            check_writable(project.path)
            if project.working.may_replace_shared:
                check_writable(project.sidecar_path)
        except BaseException:
            project.close(keep_unsaved=True)
            raise
        replaces_tracks = False  # the old ones then stay in the .signloom until the new ones are whole
        try:
            yield from map(Notice, _remarks(project))
            if self._apply_choices(project):
                yield Notice(tr("The regions and clicks made on the former picture were removed."))
            yield from map(Notice, self._add_second_signers(project))
            yield from map(Notice, _cast_remarks(project))
            yield from map(Notice, _video_remarks(project))
            replaces_tracks = _replaces_tracks(project)
            result = yield from self._work(project, shares_tracks=not replaces_tracks)
        except Exception as error:
            project.abandon(keep_tracks=isinstance(error, ChangedOnDisk) or not replaces_tracks)
            raise
        except BaseException:
            if not replaces_tracks:
                _share_tracks(project)
            project.close(keep_unsaved=True)
            raise
        project.close()
        return result

    def _work(
        self, project: Project, shares_tracks: bool
    ) -> Generator[Progress | Notice, None, RecordingOutcome | list[TrackStretch]]:
        recording = self.recording
        splits = [(plan, stretch_tasks(plan, recording.workspace, self.choices.stretch_ms)) for plan in _plans(project)]
        if missing := [task for _, tasks in splits for task in tasks if not task.file.exists()]:
            return missing
        for plan, tasks in splits:
            if tasks:
                yield from store_stretches(plan, tasks)
        shared_at = time.monotonic()
        with closing(analyse_project(project)) as steps:  # type: ignore[type-var]
            for step in steps:
                yield step
                if shares_tracks and time.monotonic() - shared_at >= SHARING_SECONDS:
                    _share_tracks(project)
                    shared_at = time.monotonic()
        told = len(project.warnings)
        self._save(project)
        yield from map(Notice, project.warnings[told:])
        return _outcome(recording, "analysed", project)

    def _open_draft(self) -> Project:
        """A draft that a killed run left is taken up, unless its source has changed since."""
        from trackers.video.reader import VideoReader

        source, workspace = self.recording.source, self.recording.workspace
        version = stamp_of(source) if is_document(source) else ""
        draft = workspace / f"{hashlib.sha256(version.encode()).hexdigest()[:8]}.eaf"
        if draft.exists():
            return Project.open(draft)
        if self.recording.video:
            VideoReader(self.recording.video).close()  # a bad file must not leave even a folder
        project = Project.open(source, read_only=True) if is_document(source) else create_project(draft, [source])
        try:
            self._apply_choices(project)
            _plans(project)
            try:
                workspace.mkdir(parents=True, exist_ok=True)
                system.hide(workspace)
            except OSError as error:
                raise write_error(self.recording.target, os_cause(error)) from error
            project.save_as(draft)
        except BaseException:
            project.close()
            raise
        return project

    def _apply_choices(self, project: Project) -> bool:
        """Returns whether another turn or track has dropped regions or clicks."""
        document, video = project.document, self.recording.video
        if find_conventions(self.recording.source):  # they go with a recording whose results are written elsewhere
            project.load_conventions(self.recording.source)
        with document.edit(tr("Analyse"), undoable=False):
            first, *others = signers_of(document)
            place = first.video
            if video and _place_of(video, project) is None and not any(item.path for item in linked_videos(project)):
                link_video(project, video)
                place = _place_of(video, project) or 0
            elif video and not others and not project.store.keys():
                place = _place_of(video, project) or 0
            if place != first.video and len(signers_of(document)) == 1:
                store_signers(document, [replace(first, video=place), *others])
            has_dropped = False
            if path := next((item.path for item in linked_videos(project)[place : place + 1]), None):
                has_dropped = present_video(
                    document, place, replace(presentation_of(path), **self.choices.presentation)
                )
            prepare_analysis(project)
            if self.choices.sign_model and document.get_data(MODEL_KEY) != self.choices.sign_model:
                for key in document.data_keys(learnt_model_key("")):
                    document.set_data(key, None)
                document.set_data(MODEL_KEY, self.choices.sign_model)
            if (signers := self.choices.applied_to(signers_of(document))) != signers_of(document):
                store_signers(document, signers)
        return has_dropped

    def _add_second_signers(self, project: Project) -> list[str]:
        with project.document.edit(tr("Analyse"), undoable=False):
            return add_second_signers(project) if self.choices.all_signers else []

    def _save(self, project: Project) -> None:
        target, mark = self.recording.target, _done_mark(_plans(project), project)
        if project.path == target:
            if self.recording.video:
                take_back_link(project, self.recording.video)
            project.save()
        elif target.exists():
            raise write_error(target, tr("it was created by something else during the analysis"))
        else:
            project.save_as(target)
        project.store.set_signature(BATCH_KEY, mark)


def _remarks(project: Project) -> list[str]:
    remarks = [*project.warnings, *stale_video_warnings(project)]
    if orphan := orphan_of(project, map(read_orphan, candidates_for(project))):
        text = tr("{file} seems to hold its review, under a former name: the editor will offer it.", file=orphan.name)
        remarks.append(text)
    return remarks


def _cast_remarks(project: Project) -> list[str]:
    document, in_view = project.document, signers_in_view(project)
    lost = [
        tr("{name} is not analysed: their video cannot be found.", name=signer.label)
        for signer in signers_of(document)
        if signer not in in_view
    ]
    return list(filter(None, [*lost, *remarks_on(document), guess_in_words(document)]))


def _video_remarks(project: Project) -> list[str]:
    from app.analysis.videos.remarks import command_line_remarks

    videos = {plan.video: plan.signer.tracking for plan in _plans(project) if plan.video}
    return [
        remark
        for video, settings in videos.items()
        for remark in (*command_line_remarks(video), *remarks_on_people(video, settings))
    ]


def _replaces_tracks(project: Project) -> bool:
    """It is noted on this computer, since a run that resumes sees only the new tracks."""
    sidecar = project.working.sidecar
    if any(plan.store.setup and not plan.store_is_current for plan in _plans(project)):
        sidecar.set_note("replaces_tracks", True)
    return bool(sidecar.note("replaces_tracks", False))


def _share_tracks(project: Project) -> None:
    with suppress(UserError):  # they stay on this computer, and saving will say what is wrong
        project.working.share()


def discard_work(recording: Recording) -> None:
    shutil.rmtree(recording.workspace, ignore_errors=True)


def discard_failed_work(recording: Recording) -> None:
    """Tracked stretches may have taken hours, and the cause may pass, so a folder that has any stays."""
    if not any(recording.workspace.glob("*.npz")):
        discard_work(recording)


def _plans(project: Project) -> list[Plan]:
    return [plan_for(project, signer) for signer in signers_in_view(project)]


def _place_of(video: Path, project: Project) -> int | None:
    paths = [item.path and system.path_key(item.path) for item in linked_videos(project)]
    return paths.index(real) if (real := system.path_key(video)) in paths else None


def _done_mark(plans: list[Plan], project: Project) -> Any:
    """What saved proposals were made from. Complete tracks alone do not show that they were made."""
    conventions = project.document.conventions
    rules = [
        conventions.language,
        list(map(asdict, conventions.proposals)),
        conventions.unwanted,
        conventions.left_handed,
        conventions.pointing_glosses,
    ]
    model = project.document.get_data(MODEL_KEY)
    return as_json(
        [
            [plan.signer.to_json(), plan.store.setup, plan.origin_ms, {a.name: a.version for a in plan.analyses}]
            for plan in plans
        ]
        + ([[rules, model_stamp(conventions.sign_model)]] if conventions.path else [])
        + ([hashlib.sha256(json.dumps(model, sort_keys=True).encode()).hexdigest()] if model else [])
    )
