"""Equality and normal forms modulo a theory, as egglog decides them. Each call is one query."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from xorunify_normalize.egraph import extraction
from xorunify_normalize.egraph.dispatch import ask
from xorunify_normalize.egraph.programs import program
from xorunify_normalize.egraph.queries import Query
from xorunify_normalize.limits import Tick, unlimited
from xorunify_normalize.terms.term import Equation, Term, sides_of
from xorunify_normalize.theory.theory import Theory

if TYPE_CHECKING:
    from xorunify_normalize.egraph.engine import Engine

__all__ = ["classes", "hold", "normal_forms", "program"]


def classes(terms: Sequence[Term], theory: Theory, tick: Tick = unlimited) -> list[int]:
    """A number for each term, the same iff the theory makes them equal. They count up from 0."""
    return ask(Query(program(theory), _classes, terms, theory), tick)


def _classes(engine: Engine, terms: Sequence[Term], theory: Theory, tick: Tick) -> list[int]:
    values, _ = engine.evaluate(terms, theory, tick)
    numbers = {value: number for number, value in enumerate(dict.fromkeys(values))}
    return [numbers[value] for value in values]


def hold(equations: Sequence[Equation], theory: Theory, tick: Tick = unlimited) -> list[bool]:
    """For each equation, whether its sides are equal."""
    numbers = classes(sides_of(equations), theory, tick)
    return [left == right for left, right in zip(numbers[::2], numbers[1::2], strict=True)]


def normal_forms(terms: Sequence[Term], theory: Theory, tick: Tick = unlimited) -> list[Term]:
    """The normal form of each term: the same object for all terms that are equal."""
    return ask(Query(extraction.program(theory), extraction.read, terms, theory), tick)
