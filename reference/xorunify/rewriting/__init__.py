"""Rewriting modulo B, the axioms that make some symbols AC, and the variants that follow from it.

`narrowing.py` and `cases.py` each compute the variants of some terms, and so check each other.
"""
