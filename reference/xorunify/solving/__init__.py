"""Solving a problem with any of the algorithms, and judging an answer against that solution."""
