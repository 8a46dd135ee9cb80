"""Variants, and the unifiers that follow from them, on the engine in `xorunify_normalize.modulo`.

`narrowing.py` and `cases.py` each compute the variants of some terms, and so check each other.
`solutions.py` unifies and matches with those variants, under any theory that has finitely many.
"""
