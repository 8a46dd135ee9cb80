"""Tests that the rules of the class are confluent.

docs/internals/proof-rules.md shows that rewriting from the inside out respects every rule if each
critical pair modulo inv has one normal form.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice

from xorunify_normalize.limits import Tick, unlimited
from xorunify_normalize.terms.names import fresh_names
from xorunify_normalize.terms.term import (
    Equation,
    Term,
    Var,
    name_of,
    sides_of,
    subterms,
    variables,
    with_args,
)
from xorunify_normalize.theory.free_rewriting import by_head, instance, normal_form, unifier
from xorunify_normalize.theory.rules import Counterexample, Rule, RuleError

MAX_CRITICAL_PAIRS = 1000


@lru_cache(maxsize=64)  # A file's theory is joined to each of its problems.
def require_confluent(rules: tuple[Rule, ...]) -> None:
    plain = [(rule.left, instance(rule.right, {})) for rule in rules]
    heads = by_head(plain)
    for count, (i, j, start, ends) in enumerate(critical_pairs(plain)):
        later = rules[max(i, j)]
        if count == MAX_CRITICAL_PAIRS:
            cause = f"the rules have more than the limit of {MAX_CRITICAL_PAIRS:,} critical pairs"
            raise RuleError(cause, later)
        one, other = (normal_form(end, heads) for end in ends)
        if one is not other:
            wording = "the rules are not confluent: {} has the normal form {} by {} -> {}, "
            by = [(rule.left, rule.right) for rule in (rules[i], rules[j])]
            terms = start, one, *by[0], other, *by[1]
            raise Counterexample(wording + "and {} by {} -> {}", terms, later, rules[i])


def critical_pairs(
    rules: Sequence[Equation], tick: Tick = unlimited, tries: int | None = None
) -> Iterator[tuple[int, int, Term, list[Term]]]:
    """Each critical pair as i, j, the term where the rules overlap, and their two results.

    Rule i applies at the top of that term. `tries` bounds how often a left side is unified with a
    subterm of another.
    """
    taken = {name_of(t) for t in subterms(sides_of(rules))}
    names = fresh_names("X", taken)
    new: dict[Term, Term] = {x: Var(next(names), x.sort) for x in variables(sides_of(rules))}
    apart = [(instance(left, new), instance(right, new)) for left, right in rules]
    for i, path, part, j in islice(_overlaps(rules), tries):
        tick()
        (left, right), (inner, result) = rules[i], apart[j]
        if (bindings := unifier(inner, part)) is not None:
            ends = [instance(t, bindings) for t in (right, _replaced(left, path, result))]
            yield i, j, instance(left, bindings), ends


def _overlaps(rules: Sequence[Equation]) -> Iterator[tuple[int, tuple[int, ...], Term, int]]:
    """Rule i, a position in its left side, the subterm there, and a rule j of that head."""
    numbers: dict[str, list[int]] = {}
    for j, (left, _) in enumerate(rules):
        numbers.setdefault(name_of(left), []).append(j)
    for i, (left, _) in enumerate(rules):
        for path, part in _places(left):
            yield from ((i, path, part, j) for j in numbers.get(name_of(part), ()))


def _places(term: Term, path: tuple[int, ...] = ()) -> Iterator[tuple[tuple[int, ...], Term]]:
    """The applications in the term. The recursion is no deeper than MAX_RULE_SIZE."""
    if term.args:
        yield path, term
    for i, arg in enumerate(term.args):
        yield from _places(arg, (*path, i))


def _replaced(term: Term, path: tuple[int, ...], new: Term) -> Term:
    if not path:
        return new
    args = list(term.args)
    args[path[0]] = _replaced(args[path[0]], path[1:], new)
    return with_args(term, args)
