"""Generates problems that reach the hard cases of a theory, using no solver and no e-graph.

A problem is made from *hard sums*: lists of summands whose sum is hard to make zero. Each `hard_`
module has recipes for them, and its `mix` lists each recipe as often as it should be drawn. A
recipe's docstring shows a typical sum, and says what makes it hard.
"""

from xorunify_props.generation.problems import Generator
from xorunify_props.generation.shape import MAX_SIZE, Shape

__all__ = ["MAX_SIZE", "Generator", "Shape"]
