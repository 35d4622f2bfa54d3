"""ELAN's files: documents, templates, vocabularies and curves."""
