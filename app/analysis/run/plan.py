"""All that a worker needs to analyse one signer, taken from the project beforehand so that it never touches it."""

from __future__ import annotations

from dataclasses import astuple, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from app.analysis.conventions.usual_names import conventions_in_force
from app.analysis.run.analysis import Analysis, Inputs
from app.analysis.run.catalogue import analyses_of
from app.analysis.signers.roster import signers_of
from app.analysis.signers.signer import Signer
from app.analysis.signs.analyses import MODEL_KEY, SIGNS
from app.analysis.signs.corpus_model import corpus_model
from app.analysis.space import analyses as space
from app.analysis.space.known_signs import signs_for_analysis
from app.analysis.space.store import space_data
from app.analysis.tracks.store import Corrections, TrackStore, as_json, corrections_of, fingerprint, setup_of
from app.analysis.videos.presentations import presentation_for
from app.formats.eaf.media import file_name
from app.formats.eaf.videos import video_links
from resources.messages import UserError, tr
from trackers.hands.settings import Hint
from trackers.tracks import Tracks
from trackers.video.presentation import Presentation, presentation_of, presented

if TYPE_CHECKING:
    from app.formats.project.project import Project


@dataclass(frozen=True)
class LinkedVideo:
    media_index: int  # among all the document's media, sound files included
    name: str
    path: Path | None  # with its turn and track; None when it cannot be found
    origin_ms: int


def linked_videos(project: Project) -> list[LinkedVideo]:
    videos, files = [], project.media_paths()
    for index, link in video_links(project.document):
        file = files[index]
        path = file and presented(file, presentation_for(project.document, link))
        videos.append(LinkedVideo(index, file_name(link), path, link.origin))
    return videos


@dataclass(frozen=True)
class Plan:
    signer: Signer
    video: Path | None  # None: only stored tracks can be used
    origin_ms: int
    store: TrackStore
    data: dict[str, Any]
    other_videos: tuple[tuple[Path, int], ...]
    sign_model: Path | None = None  # the corpus's
    language: str = ""  # the corpus's
    hints: tuple[Hint, ...] = ()
    afresh: bool = False  # track from the start, whatever is stored

    @property
    def analyses(self) -> list[Analysis]:
        return analyses_of(self.signer)

    @property
    def measuring(self) -> list[Analysis]:
        return [analysis for analysis in self.analyses if analysis.reads_pixels]

    def inputs(self, analysis: Analysis, tracks: Tracks) -> Inputs:
        data = self.data
        if analysis in (SIGNS, space.SPATIAL) and not data.get(MODEL_KEY):
            data = data | {MODEL_KEY: corpus_model(self.sign_model)}
        return Inputs(self.video, tracks, self.signer, data, self.other_videos, self.origin_ms, self.language)

    def measure_setup(self, analysis: Analysis) -> Any:
        """What an analysis's stored measures depend on, beside the tracks' own set-up."""
        options = self.signer.options.get(analysis.name, {})
        head_clicks = _head_clicks(corrections_of(self.signer.tracking))
        data = {key: self.data[key] for key in analysis.measure_data if self.data.get(key)}
        cameras = [(path.name, offset, *_chosen_picture(path)) for path, offset in self.other_videos] if data else []
        chosen = {name: options.get(name) for name in analysis.measure_options}
        return as_json([analysis.version, chosen, head_clicks, data, cameras])

    @property
    def reading(self) -> Any:
        """All that decides what is read from the pixels."""
        measures = {analysis.name: self.measure_setup(analysis) for analysis in self.measuring}
        return self.signer.video, self.signer.tracking, measures

    @property
    def store_is_current(self) -> bool:
        """Whether the stored tracks, finished or not, come from this video and these settings."""
        if self.video is None:
            return self.store.setup is not None
        return self.store.setup == setup_of(self.video, self.signer.tracking)

    @property
    def store_is_of_another_video(self) -> bool:
        setup = self.store.setup
        return self.video is not None and setup is not None and setup["video"] != fingerprint(self.video)

    @property
    def successor(self) -> Plan:
        """The same work, done beside finished tracks that it is to replace."""
        return replace(self, store=self.store.successor)

    @property
    def is_replacing(self) -> bool:
        """Whether such work has begun, and can resume."""
        if self.video is None or self.store.successor.setup is None or not self.successor.store_is_current:
            return False
        begun_with, wanted = self.store.successor.steps[0], corrections_of(self.signer.tracking)
        return not self.store.changes_person or _head_clicks(begun_with) == _head_clicks(wanted)

    @property
    def is_tracked(self) -> bool:
        store = self.store
        return store.complete and self.store_is_current and not (store.changes_person or self.is_replacing)

    @property
    def has_measures(self) -> bool:
        return all(self.store.has_measured(analysis.name, self.measure_setup(analysis)) for analysis in self.measuring)

    @property
    def is_complete(self) -> bool:
        """Whether a run would find no pixels left to read."""
        return self.is_tracked and self.store.steps[-1] == corrections_of(self.signer.tracking) and self.has_measures


def _head_clicks(corrections: Corrections) -> Corrections:
    return [row for row in corrections if row[2] == "head"]


def _chosen_picture(video: Path) -> tuple[int, ...]:
    """Nothing for a video that is shown as it is, so that measures stored without it stay valid."""
    return () if (chosen := presentation_of(video)) == Presentation() else astuple(chosen)


def plan_for(project: Project, signer: Signer, needs_video: bool = True) -> Plan:
    videos = linked_videos(project)
    own = videos[signer.video] if signer.video < len(videos) else None
    if needs_video and own is None:
        raise UserError(tr("{file}: it links no video to analyse.", file=project.path))
    if needs_video and own and own.path is None:
        raise UserError(tr("{file}: its video, {video}, cannot be found.", file=project.path, video=own.name))
    origin_ms = own.origin_ms if own else 0
    others = tuple((video.path, video.origin_ms - origin_ms) for video in videos if video.path and video is not own)
    data = {key: project.document.get_data(key, None) for key in project.document.data_keys("")}
    data |= space_data(project.document)
    if space.SPATIAL in analyses_of(signer):
        data[space.SIGNS_KNOWN] = signs_for_analysis(project, signer, origin_ms)
    store, sign_model = TrackStore(project.store, signer.key), project.document.conventions.sign_model
    language = conventions_in_force(project.document).language
    return Plan(signer, own.path if own else None, origin_ms, store, data, others, sign_model, language)


def signers_in_view(project: Project) -> list[Signer]:
    """One missing video does not keep the others from being analysed. With none found, everybody."""
    signers, found = signers_of(project.document), [bool(video.path) for video in linked_videos(project)]
    return [signer for signer in signers if any(found[signer.video : signer.video + 1])] or signers


def with_hints(plan: Plan, project: Project, tracks: Tracks | None) -> Plan:
    """Lets the tracker look for a lost hand in the validated loci, which earlier tracks place in the picture."""
    if tracks is None:
        return plan
    return replace(plan, hints=space.hints_for(project.document, plan.signer, tracks))
