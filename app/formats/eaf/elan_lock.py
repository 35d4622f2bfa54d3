"""The file that ELAN keeps beside an open document, if its preference for lock files is on. A crash leaves it there."""

import os
from pathlib import Path

from resources.messages import tr


def elan_lock_remark(eaf: Path) -> str:
    """Empty without such a file."""
    lock = eaf.with_name(f"~{eaf.name}.lock")
    return tr("It is open in ELAN. If it is not, delete {file}.", file=lock.name) if os.path.exists(lock) else ""


def elan_lock_warnings(eaf: Path) -> list[str]:
    if not elan_lock_remark(eaf):
        return []
    return [tr("{file} seems to be open in ELAN: saving it there would undo what is saved here.", file=eaf.name)]
