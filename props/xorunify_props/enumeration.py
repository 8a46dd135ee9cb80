"""Finds solutions by trying small ground terms, with no solver."""

import random
from collections.abc import Iterable, Sequence
from itertools import islice, product
from math import prod

from xorunify import (
    NEUTRAL,
    ONE,
    ZERO,
    App,
    Problem,
    Rule,
    Substitution,
    Term,
    Theory,
    Var,
    exp,
    inv,
    mult,
    recip,
    root,
)
from xorunify.checking.soundness import classes_under
from xorunify.model.problem import names, nodes, sides
from xorunify_normalize import equality
from xorunify_normalize.limits import unlimited
from xorunify_normalize.terms.names import INV, fresh_names
from xorunify_normalize.terms.substitution import substitute
from xorunify_normalize.terms.term import is_sum, name_of, variables
from xorunify_normalize.theory.theory import every_rule, has_products, law_of

_MOST_SUBSTITUTIONS = 700


def ground_solutions(problem: Problem) -> list[Substitution]:
    """The unifiers among some hundreds of substitutions of small ground terms."""
    choices = _choices(_pools(problem))
    candidates = [Substitution(dict(zip(problem.variables, c, strict=True))) for c in choices]
    classes = classes_under(candidates, sides(problem), nodes(problem), problem.theory, unlimited)
    wanted = [True] * len(problem.equations) + [False] * len(problem.disequations)
    return [
        candidate
        for candidate, numbers in zip(candidates, classes, strict=True)
        if [s == t for s, t in zip(numbers[::2], numbers[1::2], strict=True)] == wanted
    ]


def _choices(pools: list[list[Term]]) -> Iterable[Sequence[Term]]:
    """All choices among the first few values of each pool, or a sample if even two are too many."""
    for width in range(max([2, *map(len, pools)]), 1, -1):
        narrowed = [pool[:width] for pool in pools]
        if prod(map(len, narrowed)) <= _MOST_SUBSTITUTIONS:
            return product(*narrowed)
    pick = random.Random(0).choice
    return [[pick(pool) for pool in narrowed] for _ in range(_MOST_SUBSTITUTIONS)]


def _pools(problem: Problem) -> list[list[Term]]:
    """For each variable, the values to try, the likeliest first."""
    unused = fresh_names("k", names(problem))
    constants = [term for term in nodes(problem) if isinstance(term, App) and not term.args]
    by_sort: dict[str | None, list[Term]] = {
        sort: [*(c for c in constants if c.sort == sort), *(App(n, sort=sort) for n in new)]
        for sort in problem.theory.sorts
        for new in [islice(unused, 2)]
    }
    plain = [c for c in constants if c.sort is None and not is_sum(c)]
    a, b = [*plain, App(next(unused)), App(next(unused))][:2]
    by_sort[None] = _messages(problem, by_sort, a, b)
    return [by_sort[x.sort] for x in problem.variables]


def _messages(
    problem: Problem, by_sort: dict[str | None, list[Term]], a: Term, b: Term
) -> list[Term]:
    """The values for an unsorted variable.

    They are 0, the constants a and b, values that make a symbol of the theory reduce, and then
    ground instances of the problem's own subterms, with their inverses and sums.
    """
    simplest = {x: by_sort.get(x.sort, [ZERO])[0] for x in problem.variables}
    own = substitute(simplest, nodes(problem))
    has_inverse = INV in map(name_of, own)
    special: list[Term] = []
    for filler in a, b:
        special += dict.fromkeys(v for t in own for v in _openings(t, filler, problem.theory))
    if has_products(problem.theory):
        special = [ONE, NEUTRAL, recip(a), mult(a, b), *special]
    special += [name for pool in by_sort.values() for name in pool[:2]]
    first = [ZERO, a, *special[:2], *[inv(a)] * has_inverse, b, a ^ b, *special]
    later = [*own, *map(inv, own if has_inverse else []), *(term ^ a for term in own)]
    return list(dict.fromkeys(equality.normal_forms(first + later, problem.theory, unlimited)))


def _openings(term: Term, filler: Term, theory: Theory) -> list[Term]:
    """Values on which the term's top symbol reduces, or small bags if that symbol is AC.

    The filler stands wherever any term would do.
    """
    match law_of(term, theory):
        case "power":
            return [root(filler, term.args[1]), exp(filler, term.args[1])]
        case "ac":
            return [App(name_of(term), filler, arg) for arg in (filler, *term.args)]
        case "rules" | "wide":
            rules = (r for r in every_rule(theory) if name_of(r.left) == name_of(term))
            return [value for rule in rules for value in _patterns(rule, term, filler)]
        case None | "free" | "xor" | "inverse" | "product" | "comm":
            return []  # `_messages` has sums, inverses and products already.


def _patterns(rule: Rule, term: Term, filler: Term) -> list[Term]:
    """Arguments that the rule asks for: senc(filler, k), if the term is sdec(t, k)."""
    pairs = zip(rule.left.args, term.args, strict=False)  # An AC symbol may have more.
    keys = {x: value for x, value in pairs if isinstance(x, Var)}
    patterns = [arg for arg in rule.left.args if arg.args]
    return substitute(dict.fromkeys(variables(patterns), filler) | keys, patterns)
