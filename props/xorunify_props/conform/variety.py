"""Looks for further failures of a kind, since the smallest one may hide a second bug.

Shrinking tends to end in the commonest bug. But it seldom adds a symbol, so a failure that lacks a
symbol of each finding is likely to end elsewhere. Those failures are shrunk first.
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence

from xorunify import Var
from xorunify.model.problem import nodes, sides
from xorunify_normalize.terms.term import name_of
from xorunify_props.conform.isolation import TRIALS, Isolation
from xorunify_props.conform.outcome import Finding, Outcome
from xorunify_props.conform.shrinking import Effort
from xorunify_props.generation.editing import occurrences

MOST = 5
_STARTS = 12
_MISSES = 3  # The search ends when so many failures in a row have shown nothing new.


def different_findings(
    isolation: Isolation, first: Finding, failures: Sequence[Outcome]
) -> Iterator[list[Finding]]:
    """Yields lists of findings, each of which supersedes the one before."""
    found, effort, misses = [first], Effort(), 0
    remaining = [] if first.outcome.kind.is_slow else [(o, _traits(o)) for o in failures]
    for _ in range(min(_STARTS, len(remaining))):
        known = [_traits(finding.outcome) for finding in found]
        seen = [any(own <= traits for own in known) for _, traits in remaining]
        # Each crash costs a new process, so only a promising one is shrunk.
        if all(seen) and (misses >= _MISSES or not first.outcome.kind.is_judged):
            return
        failure, _ = remaining.pop(0 if all(seen) else seen.index(False))
        small, misses = isolation.steady(failure, effort), misses + 1
        if effort.is_spent:
            return
        is_new = small is not None and _outline(small) not in [_outline(f.outcome) for f in found]
        # Beside an unsteady failure, only one that always comes back can be told apart.
        if small and is_new and isolation.fails_anew(small, TRIALS if first.note else 1):
            found, misses = [*found, Finding(small, failure.problem.name)], 0
            yield _chosen(found)


def _traits(outcome: Outcome) -> frozenset[str]:
    symbols = (name_of(term) for term in nodes(outcome.problem) if term.args)
    return frozenset([*symbols, f"cause: {outcome.cause}"])


def _outline(outcome: Outcome) -> Hashable:
    """Failures count as one if they differ only in names, and in the order of their symbols."""
    terms = [term for _, term in occurrences(sides(outcome.problem))]
    symbols = Counter(name_of(t) if t.args else (isinstance(t, Var), t.sort) for t in terms)
    return frozenset(symbols.items()), outcome.cause


def _chosen(found: Sequence[Finding]) -> list[Finding]:
    """The smallest for each set of symbols, and then the others. A note keeps its first place."""
    by_size = sorted(found, key=lambda finding: (not finding.note, finding.outcome.size))
    traits = [_traits(finding.outcome) for finding in by_size]
    order = sorted(range(len(found)), key=lambda i: traits[i] in traits[:i])
    return [by_size[i] for i in order[:MOST]]
