"""Finds the declarations in a whole Tamarin model, and skips its rules, lemmas and processes."""
