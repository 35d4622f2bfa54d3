"""Bringing the vocabularies, types and tiers of one document into another."""

from app.document import Document, LinguisticType, Tier, Vocabulary
from app.document.edits.copying import add_tier_like
from app.document.edits.vocabularies import namesake_vocabulary
from app.document.entry_styles import entry_styles, set_entry_styles
from app.document.store import Table
from app.formats.eaf.template_references import TemplateReferences, declarations_of


class Structure:
    """Use in an edit. Where both documents have a vocabulary or a type of one name, the receiving one's stays."""

    def __init__(self, source: Document, document: Document) -> None:
        self._source, self._document = source, document
        self.references = TemplateReferences(declarations_of(source), document)

    def add_vocabulary(self, vocabulary: Vocabulary) -> None:
        if vocabulary.name and namesake_vocabulary(self._document, vocabulary.name) is None:
            self._document.put(Table.VOCABULARY, vocabulary.name, self.references.vocabulary(vocabulary))
            styles = entry_styles(self._source, vocabulary.name)
            set_entry_styles(self._document, vocabulary.name, styles, checked=False)

    def add_type(self, kind: LinguisticType) -> None:
        if kind.name and kind.name not in self._document.store.types:
            vocabulary = namesake_vocabulary(self._document, kind.vocabulary) if kind.vocabulary else None
            attributes = self.references.among(kind.attributes)
            self._document.put(Table.TYPE, kind.name, kind._replace(vocabulary=vocabulary, attributes=attributes))

    def add_tier(self, model: Tier, name: str, parent: str | None) -> Tier:
        """With its type. Its vocabulary must be there already."""
        self.add_type(model.linguistic_type)
        tier = add_tier_like(self._document, model, name, parent)
        language, attributes = (
            self.references.language(model.spec.language),
            self.references.among(model.spec.attributes),
        )
        self._document.put(Table.TIER, tier.name, tier.spec._replace(language=language, attributes=attributes))
        return tier
