"""Documents as teams have them."""

from app.document import Document, Media
from app.document.edits.links import set_media
from app.document.edits.tiers import add_tier
from app.formats.conventions.reading import FILE_NAME


def team_document(tiers, videos=(), document=None):
    """Each tier is "name" or "name/participant"."""
    document = document or Document()
    for name, _, participant in (tier.partition("/") for tier in tiers):
        add_tier(document, name, participant=participant or None)
    set_media(document, [Media(f"file:///corpus/{name}") for name in videos])
    return document


def write_rules(folder, text):
    (folder / FILE_NAME).write_text(f"signloom_conventions = 1\n{text}", encoding="utf-8")
