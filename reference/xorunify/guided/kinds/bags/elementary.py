"""Elementary AC unification: one equation between two bags of variables and constants.

The search would do nothing here but choose which parts are filled. This module makes the same
choices in the same order without any rows, and so is several times faster.

The resulting set is minimal. In an instance of a unifier, the counts of each element are a sum of
that unifier's parts, and each part is in some such sum. If the instance is itself one of the
choices, those counts are minimal solutions, so each sum has one summand, and the two choices are
the same.
"""

from collections.abc import Container, Iterator, Sequence
from itertools import compress, product
from typing import NamedTuple

from xorunify.guided.bits import members
from xorunify.guided.kinds.bags.diophantine import holding, minimal_solutions
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.names import fresh_names
from xorunify_normalize.terms.order import bag_of_names
from xorunify_normalize.terms.substitution import Bindings
from xorunify_normalize.terms.term import Equation, Term, Var, name_of
from xorunify_normalize.theory.theory import Theory, ac_symbols, law_of


class Elementary(NamedTuple):
    """For each constant and variable, its count on the left minus its count on the right."""

    symbol: str
    constants: dict[Term, int]
    variables: dict[Var, int]


def read(equations: Sequence[Equation], theory: Theory) -> Elementary | None:
    if len(equations) != 1 or not ac_symbols(theory):
        return None
    left, right = equations[0]
    if name_of(left) != name_of(right) or not law_of(left, theory) == "ac" == law_of(right, theory):
        return None
    found = Elementary(name_of(left), {}, {})
    for side, sign in (left, 1), (right, -1):
        for term in side.args:
            if isinstance(term, Var) and term.sort is None:
                found.variables[term] = found.variables.get(term, 0) + sign
            elif not term.args and law_of(term, theory) == "free":
                found.constants[term] = found.constants.get(term, 0) + sign
            else:
                return None
    return found


def unifiers(equation: Elementary, used: Container[str], tick: Tick) -> Iterator[Bindings]:
    """A part that a constant holds is that constant. Any other part becomes a variable.

    That is a variable of the problem if one equals the part, and otherwise a fresh one.
    """
    constants = [c for c, n in equation.constants.items() if n]
    variables = [x for x, n in equation.variables.items() if n]
    counts = [(n,) for n in (*equation.constants.values(), *equation.variables.values()) if n]
    singles = len(constants)
    parts = minimal_solutions(counts, [*constants, *[None] * len(variables)], tick)
    holders = [[j - singles for j in part if j >= singles] for part in parts]
    known = {n: constants[part[0]] for n, part in enumerate(parts) if part[0] < singles}
    fresh: list[Term] = []
    names = fresh_names("V", used)
    for chosen in _choices(parts, holding(parts, len(counts)), singles, tick):
        held: list[list[int]] = [[] for _ in variables]
        for part in chosen:
            for j in holders[part]:
                held[j].append(part)
        equal = {own[0]: x for x, own in zip(variables, held, strict=True) if len(own) == 1}
        terms = {**equal, **known}
        nameless = [part for part in chosen if part not in terms]
        while len(fresh) < len(nameless):
            fresh.append(Var(next(names)))
        terms.update(zip(nameless, fresh, strict=False))
        values = (bag_of_names(equation.symbol, map(terms.__getitem__, own)) for own in held)
        yield {x: value for x, value in zip(variables, values, strict=True) if value is not x}


def _choices(
    parts: Sequence[list[int]], of_unknown: Sequence[int], singles: int, tick: Tick
) -> Iterator[tuple[int, ...]]:
    """Yields the sets of parts that leave no unknown empty, and give each constant exactly one."""
    stack: list[tuple[tuple[int, ...], int, Sequence[int]]]
    stack = [((), (1 << len(parts)) - 1, of_unknown)]
    while stack:
        tick()
        chosen, undecided, hungry = stack.pop()
        if not hungry:
            optional = list(members(undecided))
            for picks in product((False, True), repeat=len(optional)):
                tick()
                yield (*chosen, *compress(optional, picks))
        elif fewest := min(map(undecided.__and__, hungry), key=int.bit_count):
            part = next(members(fewest))
            stack.append((chosen, undecided ^ 1 << part, hungry))
            decided = of_unknown[parts[part][0]] if parts[part][0] < singles else 1 << part
            hungry = [own for own in hungry if not own >> part & 1]
            stack.append(((*chosen, part), undecided & ~decided, hungry))
