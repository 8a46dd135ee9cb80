"""Equality and normal forms modulo a theory, as egglog decides them. A call is one query."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from xorunify_normalize.egraph import extraction
from xorunify_normalize.egraph.dispatch import ask
from xorunify_normalize.egraph.programs import program
from xorunify_normalize.egraph.queries import Query
from xorunify_normalize.limits import Tick, unlimited
from xorunify_normalize.terms.term import Equation, Term
from xorunify_normalize.theory.theory import Theory

if TYPE_CHECKING:
    from xorunify_normalize.egraph.engine import Engine

__all__ = ["classes", "hold", "normal_forms", "program"]


def classes(terms: Sequence[Term], theory: Theory, tick: Tick = unlimited) -> list[int]:
    """Numbers the terms from 0 up. Two get the same number iff the theory makes them equal."""
    return ask(Query(program(theory), _classes, terms, theory), tick)


def _classes(engine: Engine, terms: Sequence[Term], theory: Theory, tick: Tick) -> list[int]:
    values, _ = engine.evaluate(terms, theory, tick)
    numbers = {value: number for number, value in enumerate(dict.fromkeys(values))}
    return [numbers[value] for value in values]


def hold(equations: Sequence[Equation], theory: Theory, tick: Tick = unlimited) -> list[bool]:
    """For each equation, whether its sides are equal. egglog gets those whose sides differ."""
    sides = [side for left, right in equations if left is not right for side in (left, right)]
    numbers = iter(classes(sides, theory, tick))
    return [left is right or next(numbers) == next(numbers) for left, right in equations]


def normal_forms(terms: Sequence[Term], theory: Theory, tick: Tick = unlimited) -> list[Term]:
    """The normal form of each term: the same object for all terms that are equal."""
    return ask(Query(program(theory), extraction.read, terms, theory), tick)
