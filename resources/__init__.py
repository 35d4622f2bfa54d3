"""Icons, translations, templates and networks that ship with Signloom."""

from pathlib import Path

FOLDER = Path(__file__).parent
