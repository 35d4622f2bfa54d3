"""A document with its two files, NAME.eaf and NAME.signloom."""
