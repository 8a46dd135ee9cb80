"""The guided search: it computes the ordering, and identifies atoms only when it is forced to.

docs/algorithms.md argues that it is complete and that its minimized answers are minimal.
"""
