"""The editor: documents, file formats, analysis, command line and window."""
