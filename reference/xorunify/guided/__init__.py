"""The guided search: it computes the ordering, and identifies atoms only when it is forced to.

`strategy.py` has its three steps. The modules here know rows over GF(2) and the order of atoms, and
ask a `Kind` all else. `kinds/` has one for each theory. docs/internals/algorithms.md argues
that the search is complete and that its minimized answers are minimal.
"""
