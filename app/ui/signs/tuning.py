"""The settings of sign proposals, and the document's model."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from app.analysis.run.analysis import Inputs
from app.analysis.run.catalogue import analyses_of
from app.analysis.run.findings import Findings, deliver
from app.analysis.signers.options import SIGN_SENSITIVITY, Option, Value
from app.analysis.signers.signer import Signer
from app.analysis.signs.analyses import MODEL_KEY, SIGNS, learnt_model_key
from app.analysis.signs.corpus_model import corpus_model
from app.analysis.signs.files import MODEL_SUFFIX, read_model, write_model
from app.document import Change
from app.ui.workbench import Workbench
from resources.messages import UserError, tr


class Tuning:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench, self._session = workbench, workbench.session
        self.own_model: Any = None  # the document's, in its stored form
        self.learnt_models: dict[str, Any] = {}  # by signer key: those learnt by themselves, which come first
        self._to_preview: float | None = None
        self._is_previewing = False
        self._session.project_changed.connect(self._read_model)
        self._session.document_changed.connect(self._follow_model)

    @property
    def model(self) -> Any:
        """The document's, else the corpus's."""
        with suppress(UserError):  # Track says what is wrong with it
            return self.own_model or corpus_model(self._session.document.conventions.sign_model)
        return None

    def model_for(self, signer: Signer) -> Any:
        return self.learnt_models.get(signer.key) or self.model

    def set_option(self, label: str, option: Option[Value], value: Value) -> None:
        """One undoable step, after which the pending proposals are refreshed."""
        self._to_preview = None
        signer = option.set(self._session.signer, value)
        if signer != self._session.signer:
            self._session.edit_signer(label, signer)
        else:
            self._workbench.refresh_requested.emit(SIGNS.name)

    def preview(self, sensitivity: float) -> None:
        """Show the proposals for a slider that is still being dragged. Only the newest position is worked out."""
        self._to_preview = sensitivity
        session = self._session
        signer = SIGN_SENSITIVITY.set(session.signer, sensitivity)
        tracks = session.tracks.get(signer.key)
        if self._is_previewing or tracks is None or SIGNS not in analyses_of(signer):
            return
        inputs = Inputs(None, tracks, signer, {MODEL_KEY: self.model_for(signer)})
        origin_ms = session.origin_of(signer)

        def work() -> Iterator[Findings]:
            assert SIGNS.propose is not None
            yield Findings(signer, SIGNS, SIGNS.propose(inputs), origin_ms)

        def show(findings: Findings) -> None:
            if self._to_preview is not None:
                deliver(session.document, findings)

        def go_on() -> None:
            self._is_previewing = False
            if self._to_preview is not None and self._to_preview != sensitivity:
                self.preview(self._to_preview)

        self._is_previewing = True
        self._workbench.run_job("", work, on_item=show).ended.connect(go_on)

    def use_model(self, stored: Any, label: str) -> None:
        """For every signer, in place of what was learnt by itself."""
        document = self._session.document
        with document.edit(label):
            document.set_data(MODEL_KEY, stored)
            for key in self.learnt_models:
                document.set_data(learnt_model_key(key), None)

    def use_default_model(self) -> None:
        self.use_model(None, tr("Use the built-in sign model"))

    def load_model(self) -> None:
        if path := self._workbench.choose_file(tr("Load a sign model"), self._filters()):
            self.use_model(read_model(path), tr("Load a sign model"))
            self._workbench.notify(tr("The pending proposals now come from {file}.", file=path.name))

    def save_model(self) -> None:
        assert self._session.project is not None
        name = self._session.project.path.stem + MODEL_SUFFIX
        if path := self._workbench.choose_target(tr("Save the sign model"), name, self._filters()):
            for note in write_model(self.model_for(self._session.signer), path):
                self._workbench.banner.say(note)
            self._workbench.notify(tr("Sign model saved as {file}.", file=path.name))

    def _filters(self) -> str:
        return f"{tr('Sign models')} (*{MODEL_SUFFIX} *.json);;{tr('All files')} (*)"

    def _read_model(self) -> None:
        document, prefix = self._session.document, learnt_model_key("")
        self.own_model = document.get_data(MODEL_KEY, None)
        self.learnt_models = {key.removeprefix(prefix): document.get_data(key) for key in document.data_keys(prefix)}

    def _follow_model(self, change: Change) -> None:
        if any(key.startswith(MODEL_KEY) for key in change.keys):
            self._read_model()
            # What is learnt by itself reaches the proposals a piece at a time, sparing the one under review.
            if MODEL_KEY in change.keys or change.cause != "automatic":
                self._workbench.refresh_requested.emit(SIGNS.name)
