"""The Conventions command, and what the window says of conventions when a document opens or is tracked."""

from functools import partial

from app.analysis.conventions.language import choose_language, translate_tiers
from app.analysis.conventions.preparing import prepare_cast
from app.analysis.conventions.remarks import guess_in_words, remarks_on
from app.analysis.conventions.usual_names import conventions_in_force
from app.analysis.videos.linking import link_video, unlinked_video
from app.ui.actions import Action
from app.ui.workbench import Workbench
from resources.messages import language, tr


class CorpusConventions:
    def __init__(self, window: Workbench) -> None:
        self._window, self._session = window, window.session
        window.add_action(Action("conventions.edit", tr("Conventions of the corpus…"), self.edit, "corpus", group=0))
        self._session.project_changed.connect(self._report_opening)
        self._said = ""

    def edit(self) -> None:
        from app.ui.conventions.dialog import ConventionsDialog

        assert self._session.project is not None
        self._session.project.load_conventions()
        dialog = ConventionsDialog(self._window)
        dialog.accepted.connect(self._follow)
        dialog.open()

    def announce(self) -> None:
        """What an analysis leaves out, and what it has had to guess."""
        document = self._session.document
        lines = [*remarks_on(document), guess_in_words(document)]
        in_english = tr("New tiers are named in English until the corpus's conventions choose a language.")
        self._window.banner.withdraw(in_english)
        if not document.conventions.language and conventions_in_force(document).language == "en" != language():
            self._window.banner.say(in_english, button=(tr("Name them in French"), self._name_in_french))
        self._window.banner.withdraw(self._said)
        self._said = "\n".join(filter(None, lines))
        if self._said:
            text = tr("Conventions…") if document.conventions.path else tr("Check and keep…")
            self._window.banner.say(self._said, button=(text, self.edit))

    def _name_in_french(self) -> None:
        choose_language(self._session.document, "fr")
        self._window.refresh_requested.emit("")

    def _follow(self) -> None:
        project = self._session.project
        assert project is not None
        self._window.banner.withdraw(project.conventions_error)
        former = conventions_in_force(project.document).language
        project.load_conventions()
        with self._window.saying_why():
            translate_tiers(project.document, former)
            prepare_cast(project)
        self._session.reread_signers()
        self._window.refresh_requested.emit("")
        self._window.notify(tr("Saved {file}", file=project.document.conventions.path))
        self.announce()

    def _report_opening(self) -> None:
        if (project := self._session.project) is None:
            return
        if project.conventions_error:
            self._window.show_error(project.conventions_error)
        if video := unlinked_video(project):
            text = tr("The proposals come from {file}, which the document does not link.", file=video.name)
            self._window.banner.say(text, button=(tr("Link it"), partial(link_video, project, video)))


def install(window: Workbench) -> CorpusConventions:
    return CorpusConventions(window)
