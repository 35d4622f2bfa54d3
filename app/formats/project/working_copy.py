"""The database that a project works in, on this machine, and how it stands to the .signloom beside the document."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from app.formats.io.atomic import atomic_path, flush, os_cause, remove_leftovers, write_error
from app.formats.project.journal import Journal, SavedState
from app.formats.project.places import DocumentInUse, Places, remove_database, scratch_file
from app.formats.project.sidecar import Sidecar, SidecarTooNew, SidecarUnavailable
from app.formats.project.transfer import Fingerprint, copy_file
from resources import system
from resources.messages import UserError


class Shared(NamedTuple):
    """The file beside the document, and what it holds of the working database."""

    file: Fingerprint
    revision: int
    state_digest: str | None


class WorkingCopy:
    def __init__(self, places: Places, read_only: bool) -> None:
        self.places = places
        self.sidecar = Sidecar(places.beside, None if read_only else places.working)
        self.journal = Journal(self.sidecar)
        self.shared: Shared | None = None
        self.fault: type[UserError] | None = None  # why the file beside the document was not read
        self.sidecar.on_first_write = self._tell_other_users

    @property
    def is_lasting(self) -> bool:
        """Whether the next opening would find the database after a kill."""
        return self.sidecar.path == self.places.working

    @property
    def may_replace_shared(self) -> bool:
        return self.fault not in (SidecarTooNew, SidecarUnavailable)

    @property
    def has_unshared_review(self) -> bool:
        saved = self.journal.saved
        return saved is not None and (self.shared is None or self.shared.state_digest != saved.digest)

    @property
    def has_unshared_tracks(self) -> bool:
        return self.sidecar.revision != (self.shared.revision if self.shared else 0)

    def shared_was_changed(self) -> bool:
        """Whether somebody else has put another .signloom there."""
        beside = self.places.beside
        return not self.fault and os.path.exists(beside) and not (self.shared and self.shared.file.matches(beside))

    def is_shared_with(self, state: SavedState) -> bool:
        """Whether writing the .signloom with this state would change nothing."""
        shared = self.shared
        if shared is None or self.has_unshared_tracks:
            return False
        return shared.state_digest == state.digest and shared.file.matches(self.places.beside)

    def resume(self, path: Path) -> None:
        """Take a database that an earlier run left. A kill while sharing leaves two files that it may have made."""
        self.sidecar.open(path)
        known = [row and Shared(Fingerprint(*row[0]), *row[1:]) for row in self.sidecar.note("shared", [None])]
        self.shared = next((each for each in known if each and each.file.matches(self.places.beside)), known[0])

    def adopt(self, copy: Path) -> None:
        """Work in a scratch copy of the .signloom. It takes the lasting place if there is one."""
        place = self.sidecar.place
        if place and place.parent == copy.parent:
            with suppress(OSError):
                flush(copy)
                remove_database(place)
                system.replace_file(copy, place)
                copy = place
        try:
            self.sidecar.open(copy)
        except UserError:
            remove_database(copy)
            raise

    def move_to(self, places: Places, copy: Path, shared: Shared, state: SavedState) -> None:
        """Go on for another document, in the copy that was just written beside it."""
        self.places, self.fault = places, None
        self.sidecar.shown, self.sidecar.place = places.beside, places.working
        self.adopt(copy)
        self.journal = Journal(self.sidecar)
        self.journal.saved = state
        self.remember(shared)
        places.mark_unshared(False)

    def remember(self, shared: Shared) -> None:
        self.shared = shared
        with suppress(UserError):  # it only serves after a kill, where its absence errs on the safe side
            self.sidecar.set_note("shared", [shared])

    def forget(self) -> None:
        self.sidecar.delete()
        self.journal, self.shared = Journal(self.sidecar), None

    @contextmanager
    def whole_copy(self, state: SavedState | None) -> Iterator[tuple[Path, int]]:
        """A scratch file as the .signloom should be, and the revision that it holds."""
        try:
            path = scratch_file()
        except OSError as error:
            raise write_error(self.places.working, os_cause(error)) from error
        try:
            revision = self.sidecar.revision  # read first: a chunk that comes meanwhile is at worst shared twice
            with self.sidecar.copying_to(path) as copy:
                copy.execute("DELETE FROM states")
                if state:
                    copy.execute("INSERT INTO states VALUES (NULL, ?, 0, 1, ?)", (state.eaf_digest, state.content))
            yield path, revision
        finally:
            if path != self.sidecar.path:
                remove_database(path)

    @contextmanager
    def sharing(self, state: SavedState | None) -> Iterator[None]:
        """Write the next .signloom in full, run the block, and only then put it in place."""
        with self.whole_copy(state) as (copy, revision), replacing_shared(self.places.beside, copy) as file:
            shared = Shared(file, revision, state.digest if state else None)
            with suppress(UserError):
                self.sidecar.set_note("shared", [self.shared, shared])
            yield
        self.fault = None
        self.remember(shared)

    def share(self) -> None:
        """Bring the .signloom up to date with what is saved or tracked, unless it is not ours to replace."""
        if self.fault or not (self.has_unshared_review or self.has_unshared_tracks):
            return
        self.places.lock_folder()
        if not self.shared_was_changed():
            with self.sharing(self.journal.saved):
                pass

    def leave(self, keep_tracks: bool) -> None:
        """The database stays on this machine only if it holds something that the .signloom does not."""
        with suppress(UserError):
            is_needed = self.is_lasting and (
                self.has_unshared_review or not self.journal.is_empty or (keep_tracks and self.has_unshared_tracks)
            )
            if self.sidecar.place:
                self.places.mark_unshared(is_needed and self.has_unshared_review)
            if not is_needed:
                self.forget()
        self.sidecar.detach()

    def _tell_other_users(self) -> None:
        if self.sidecar.place and os.path.exists(self.places.document):
            with suppress(DocumentInUse):  # saving says so
                self.places.lock_folder()


@contextmanager
def replacing_shared(beside: Path, copy: Path) -> Iterator[Fingerprint]:
    """The block runs when the new file is on the disk, so that a full one shows before anything is replaced."""
    with atomic_path(beside) as temporary:
        file = copy_file(copy, temporary)
        flush(temporary)
        yield file._replace(modified_ns=temporary.stat().st_mtime_ns)
    remove_database(beside, ("-wal", "-shm", "-journal"))
    remove_leftovers(beside)
