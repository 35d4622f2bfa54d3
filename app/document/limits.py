"""The largest document that Signloom opens. Readers refuse more, and neither edits nor writers make more."""

MAX_BYTES = 200_000_000  # of an XML file
MAX_TAGS = 5_000_000
MAX_XML_DEPTH = 64
MAX_TEXT_BYTES = 10_000_000  # of one value in UTF-8; libxml2 sets this one
MAX_TIERS = 5000
MAX_TIER_DEPTH = 50
