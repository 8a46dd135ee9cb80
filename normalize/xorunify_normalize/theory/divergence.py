"""Looks for signs that rules that were set aside are not convergent. Finding none proves nothing.

Rewriting here knows no law but that of the key inverse. So a term that holds an *opaque* symbol,
such as XOR or an AC symbol, may be equal to another, or have a redex, without our seeing it.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.names import INV
from xorunify_normalize.terms.term import App, Equation, Term, Var, name_of, subterms
from xorunify_normalize.theory.convergence import MAX_CRITICAL_PAIRS, critical_pairs
from xorunify_normalize.theory.free_rewriting import (
    ByHead,
    by_head,
    instance,
    matcher,
    normal_form,
    same_symbol,
)
from xorunify_normalize.theory.rule_class import MAX_RULE_SIZE, size_of
from xorunify_normalize.theory.rules import Rule

_OVERLAPS = 100_000  # As many as rules within the limits of the class can have.
_ROUNDS = 6
_LARGEST = 100  # Nodes of a term that is rewritten further.


class Divergence(NamedTuple):
    """Two terms that the rules make equal, and their subterms at a place where they must differ."""

    equation: Equation
    clash: Equation


def divergences(every: Sequence[Rule], opaque: Collection[str], tick: Tick) -> Iterator[Divergence]:
    """The rules that rewrite for ever, and the critical pairs that cannot be joined."""
    rules = [(r.left, instance(r.right, {})) for r in every if size_of(r) <= MAX_RULE_SIZE]
    for left, right in rules:
        tick()
        grows = any(matcher(left, part) is not None for part in subterms(right.args))
        if grows and (clash := _clash(left, right, lambda _: True)):
            yield Divergence((left, right), clash)
    unsure = (r for r in every if size_of(r) > MAX_RULE_SIZE or _holds(r.left, opaque))
    opaque, heads = {*opaque, *(name_of(rule.left) for rule in unsure)}, by_head(rules)
    pairs = (ends for *_, ends in critical_pairs(rules, tick, _OVERLAPS) if ends[0] is not ends[1])
    for ends in islice(pairs, MAX_CRITICAL_PAIRS):
        if found := _unjoined(ends, heads, opaque, tick):
            yield found


def _unjoined(
    ends: Sequence[Term], rules: ByHead, opaque: Collection[str], tick: Tick
) -> Divergence | None:
    (one, one_is_done), (other, other_is_done) = (_reducts(end, rules, tick) for end in ends)

    def keeps_its_top(term: Term) -> bool:
        if isinstance(term, Var) or not (term.symbol in rules or term.symbol == INV):
            return isinstance(term, Var) or term.symbol not in opaque
        return one_is_done and other_is_done and not _holds(term, opaque)

    clash = _clash(one[-1], other[-1], keeps_its_top) if set(one).isdisjoint(other) else None
    return clash and Divergence((one[-1], other[-1]), clash)


def _reducts(term: Term, rules: ByHead, tick: Tick) -> tuple[list[Term], bool]:
    """The term and what it rewrites to, and whether further rounds would give nothing new."""
    found = [term]
    while len(found) <= _ROUNDS and len(subterms(found[-1:])) <= _LARGEST:
        if (reduct := normal_form(found[-1], rules, tick)) in found:
            return found, True
        found.append(reduct)
    return found, False


def _clash(s: Term, t: Term, keeps_its_top: Callable[[Term], bool]) -> Equation | None:
    """The first place where the terms differ, under symbols that no rewriting can change."""
    pending, seen = [(s, t)], set[Equation]()
    while pending:
        s, t = pair = pending.pop()
        if s is not t and pair not in seen and keeps_its_top(s) and keeps_its_top(t):
            if not same_symbol(s, t):
                return pair
            seen.add(pair)
            pending += reversed([*zip(s.args, t.args, strict=True)])
    return None


def _holds(term: Term, symbols: Collection[str]) -> bool:
    return any(isinstance(t, App) and t.symbol in symbols for t in subterms([term]))
