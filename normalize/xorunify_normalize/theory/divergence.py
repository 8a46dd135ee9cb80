"""Signs that rules outside the class are not convergent. To find none proves nothing."""

from collections.abc import Iterator, Sequence
from itertools import islice

from xorunify_normalize.terms.term import Equation, Term, subterms
from xorunify_normalize.theory.convergence import MAX_CRITICAL_PAIRS, critical_pairs, is_small
from xorunify_normalize.theory.rewriting import instance, matcher, normal_form
from xorunify_normalize.theory.rules import Rule

_ROUNDS = 6
_LARGEST = 100  # Nodes of a term that is rewritten further.


def divergences(aside: Sequence[Rule], others: Sequence[Rule]) -> Iterator[Equation]:
    """Terms that the rules make equal, and that rewriting does not bring together."""
    rules = [(r.left, instance(r.right, {})) for r in (*aside, *others) if is_small(r)]
    for left, right in rules:
        if any(matcher(left, part) is not None for part in subterms(right.args)):
            yield left, right  # It goes on for ever, and the term grows.
    for _, _, _, ends in islice(critical_pairs(rules), MAX_CRITICAL_PAIRS):
        one, other = (_reducts(end, rules) for end in ends)
        if set(one).isdisjoint(other):
            yield one[-1], other[-1]


def _reducts(term: Term, rules: Sequence[Equation]) -> list[Term]:
    found = [term]
    while len(found) <= _ROUNDS and len(subterms(found[-1:])) <= _LARGEST:
        if (reduct := normal_form(found[-1], rules)) in found:
            break
        found.append(reduct)
    return found
