"""The lexicon's part in a change of many documents, kept with that change's record so that one undo takes both."""

import json
from pathlib import Path

from app.formats.io.atomic import atomic_write
from app.formats.lexicon.changes import DamagedChange, LexiconChange, read_change, write_change
from app.formats.lexicon.folder import LexiconFolder
from resources import system
from resources.messages import UserError, tr

_ADDRESS, _INVERSE = "lexicon.json", "lexicon.zip"


def keep_inverse(record_place: Path, lexicon: Path, inverse: LexiconChange) -> None:
    write_change(inverse, record_place / _INVERSE)
    atomic_write(record_place / _ADDRESS, json.dumps(str(lexicon)))


def follow_undo(record_place: Path) -> None:
    """Once some of the documents have been taken back. It does nothing for a change that touched no lexicon."""
    if not (record_place / _ADDRESS).exists():
        return
    from app.analysis.lexicon.adding import Additions  # slow to load

    try:
        folder = LexiconFolder.open(Path(json.loads((record_place / _ADDRESS).read_bytes())))
        if (record_place / _INVERSE).exists():
            folder.commit(read_change(record_place / _INVERSE))
            system.remove_file(record_place / _INVERSE)
        for _ in Additions(folder, may_track=False).catch_up():
            pass
    except (DamagedChange, ValueError) as error:
        raise UserError(tr("The documents are as they were, but the lexicon could not be taken back.")) from error
