"""Building a lexicon from videos and documents, looking signs up in it, and changing glosses across a corpus."""
