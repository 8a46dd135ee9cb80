"""Matching modulo B. The variables of a target count as constants, even if a pattern has them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, product
from typing import TypeAlias

from xorunify_normalize.modulo.nodes import (
    EITHER_WAY,
    VARIABLE,
    Algebra,
    Bindings,
    Equation,
    Node,
    members,
)

# An AC symbol, and patterns that must use up the targets between them.
_Bags: TypeAlias = tuple[str, Sequence[Node], Sequence[Node]]
_State: TypeAlias = tuple[list[Equation], list[_Bags], Bindings]


def matchers(algebra: Algebra, pairs: Iterable[Equation]) -> Iterator[Bindings]:
    """Yields every matcher once. It binds the variables of the patterns, and their subterms too."""
    stack: list[Iterator[_State]] = [iter([(list(pairs), [], {})])]
    while stack:
        for pending, bags, bound in stack[-1]:
            algebra.tick()
            if (left := _simplified(algebra, pending, bags, bound)) == []:
                yield bound
            elif left is not None:
                stack.append(_guesses(algebra, left, bound))
                break
        else:
            stack.pop()


def may_match(pattern: Node, target: Node) -> bool:
    """A quick test near the top. If it fails, there is no matcher."""
    if not (pattern.mask and pattern.args):
        return pattern is target or pattern.symbol == VARIABLE
    if pattern.symbol != target.symbol or pattern.depth > target.depth:
        return False
    tops = {arg.symbol for arg in target.args}
    return all(arg.symbol == VARIABLE or arg.symbol in tops for arg in pattern.args)


def _simplified(
    algebra: Algebra, pending: list[Equation], bags: list[_Bags], bound: Bindings
) -> list[_Bags] | None:
    """Binds all that needs no guess. Returns what is left, or None if there is no matcher."""
    while True:
        if not _decompose(algebra, pending, bags, bound):
            return None
        left: list[_Bags] = []
        for symbol, patterns, targets in bags:
            unbound, rest = [], list(targets)
            for pattern in patterns:
                if (value := bound.get(pattern) if pattern.mask else pattern) is None:
                    unbound.append(pattern)
                    continue
                for element in members(value, symbol):
                    if element not in rest:
                        return None
                    rest.remove(element)
            if len(unbound) > len(rest) or (rest and not unbound):
                return None
            if len(unbound) == 1:
                pending.append((unbound[0], algebra.apply(symbol, rest)))
            elif unbound:
                left.append((symbol, unbound, rest))
        if not pending:
            return left
        bags = left


def _decompose(
    algebra: Algebra, pending: list[Equation], bags: list[_Bags], bound: Bindings
) -> bool:
    while pending:
        pattern, target = pending.pop()
        if (value := bound.get(pattern) if pattern.mask else pattern) is not None:
            if value is not target:
                return False
            continue
        bound[pattern] = target
        if pattern.symbol == VARIABLE:
            if pattern.sort and not algebra.order.holds(target.sort, pattern.sort):
                return False
        elif pattern.symbol != target.symbol:
            return False
        elif pattern.symbol in algebra.ac:
            bags.append((pattern.symbol, pattern.args, target.args))
        elif pattern.symbol in algebra.comm:
            bags.append((EITHER_WAY, pattern.args, target.args))
        else:
            pending += zip(pattern.args, target.args, strict=True)
    return True


def _guesses(algebra: Algebra, left: list[_Bags], bound: Bindings) -> Iterator[_State]:
    """Tries each value of the most constrained pattern. Only an open one takes several elements."""
    uses = Counter(chain.from_iterable(patterns for _, patterns, _ in left))
    pattern = max(uses, key=lambda p: (not p.is_open, uses[p]))
    (symbol, patterns, targets), *others = [bags for bags in left if pattern in bags[1]]
    most = {t: targets.count(t) // patterns.count(pattern) for t in targets}
    for other, patterns, targets in others:
        if other == symbol:
            most = {t: min(n, targets.count(t) // patterns.count(pattern)) for t, n in most.items()}
    shares: Iterable[list[Node]] = ([t] for t, n in most.items() if n)
    if pattern.is_open and symbol != EITHER_WAY:
        copies = ([[t] * k for k in range(n + 1)] for t, n in most.items() if n)
        shares = filter(None, (list(chain(*chosen)) for chosen in product(*copies)))
    for share in shares:
        yield [(pattern, algebra.apply(symbol, share))], list(left), dict(bound)
