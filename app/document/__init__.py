"""Tiers, annotations, proposals and reversible edits."""

from app.document.document import Document
from app.document.patterns import SearchPattern
from app.document.records import (
    MAX_TIME,
    Annotation,
    Change,
    Constraint,
    EditRefused,
    LinguisticType,
    Media,
    Origin,
    Proposal,
    Status,
)
from app.document.tier import Tier
from app.document.vocabulary import Term, Vocabulary, fold

__all__ = [
    "MAX_TIME",
    "Annotation",
    "Change",
    "Constraint",
    "Document",
    "EditRefused",
    "LinguisticType",
    "Media",
    "Origin",
    "Proposal",
    "SearchPattern",
    "Status",
    "Term",
    "Tier",
    "Vocabulary",
    "fold",
]
