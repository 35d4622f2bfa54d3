"""A team's lexicon: a folder of changes that add up to the same in any order. docs/lexicon.md describes it."""
