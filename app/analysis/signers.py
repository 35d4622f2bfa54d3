"""The signers of a document."""

from app.analysis.signer import Signer
from app.document import Document

SIGNERS = "signers"


def signers_of(document: Document) -> list[Signer]:
    """Never empty: a document starts with one signer, with default settings."""
    return [Signer.from_json(stored) for stored in document.get_data(SIGNERS, [])] or [Signer()]


def store_signers(document: Document, signers: list[Signer]) -> None:
    document.set_data(SIGNERS, [signer.to_json() for signer in signers])


def store_signer(document: Document, signer: Signer) -> None:
    """Replace the signer who has the same key, or add this one."""
    by_key = {known.key: known for known in signers_of(document)} | {signer.key: signer}
    store_signers(document, list(by_key.values()))
