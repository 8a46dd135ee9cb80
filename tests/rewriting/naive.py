"""Matching modulo AC by trying everything, on plain terms. It shares no code with `rewriting`."""

from functools import cache
from itertools import product

from xorunify import App, Var, mult, normalize, recip

AC = {"xor", "mult", "union", "bag"}


@cache
def flat(term):
    """The one term that stands for all that equal this one modulo AC."""
    if not term.args:
        return term
    args = list(map(flat, term.args))
    if term.symbol not in AC:
        return App(term.symbol, *args)
    members = sorted((m for arg in args for m in _members(arg, term.symbol)), key=repr)
    return App(term.symbol, *members) if members[1:] else members[0]


def _members(term, symbol):
    return term.args if term.args and term.symbol == symbol else (term,)


def matchers(pairs, bound=None):
    """Yields each matcher, perhaps more than once. All terms must be `flat`."""
    bound = bound or {}
    if not pairs:
        yield bound
        return
    # The order only saves time: it leaves the guessing until last.
    (pattern, target), *rest = sorted(pairs, key=_effort)
    if isinstance(pattern, Var):
        if bound.get(pattern, target) is target and pattern.sort in (None, target.sort):
            yield from matchers(rest, bound | {pattern: target})
    elif not (pattern.args and target.args):
        yield from matchers(rest, bound) if pattern is target else ()
    elif pattern.symbol == target.symbol and pattern.symbol not in AC:
        yield from matchers([*zip(pattern.args, target.args, strict=True), *rest], bound)
    elif pattern.symbol == target.symbol:
        first, *others = sorted(pattern.args, key=lambda p: isinstance(p, Var) and p not in bound)
        for taken, left in _splits(target, first, bound):
            more = [(first, taken), (flat(App(pattern.symbol, *others)), left)]
            yield from matchers([*more, *rest], bound)


def _effort(pair):
    pattern, target = pair
    return len(target.args) if pattern.args and pattern.symbol in AC else 0


def _splits(target, pattern, bound):
    count = len(target.args)
    if isinstance(pattern, Var) and pattern.sort is None:
        choices = product([True, False], repeat=count)
    else:
        choices = ([i == j for i in range(count)] for j in range(count))
    size = len(_members(bound[pattern], target.symbol)) if pattern in bound else None
    for choice in choices:
        if 0 < sum(choice) < count and size in (None, sum(choice)):
            sides = (
                [t for t, c in zip(target.args, choice, strict=True) if c is s]
                for s in (True, False)
            )
            yield [flat(App(target.symbol, *side)) for side in sides]


def subsumes(general, special):
    """Whether one list of terms has the other as an instance, modulo AC."""
    pairs = list(zip(map(flat, general), map(flat, special), strict=True))
    return next(matchers(pairs), None) is not None


def rewritten(terms, theory):
    """The normal forms under the rules for variants, which keep all divisors under one recip."""

    def regrouped(term):
        if not term.args:
            return term
        args = list(map(regrouped, term.args))
        if term.symbol != "mult":
            return App(term.symbol, *args)
        divisors = [arg for arg in args if arg.args and arg.symbol == "recip"]
        below = [recip(mult(*(d.args[0] for d in divisors)))] if divisors else []
        return mult(*(arg for arg in args if arg not in divisors), *below)

    return list(map(regrouped, normalize(App("all", App("c"), *terms), theory=theory).args[1:]))
