"""Decides by matching which substitutions are instances of which.

σ subsumes τ on some variables if one matcher μ gives xσμ = xτ modulo E for each of them. The
e-graph and the direct normalizer both confirm each matcher, and beyond the class, rewriting does.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from xorunify.checking.index import Index
from xorunify.checking.matching import (
    ByVariants,
    claims_of,
    completed,
    confirm_claims,
    find_matcher,
)
from xorunify.checking.outlines import outline
from xorunify.checking.profiles import Profiles
from xorunify.checking.soundness import Hold, Substitutions
from xorunify.guided.bits import bit_set, members
from xorunify.model.problem import Problem, nodes
from xorunify_normalize import egraph
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.substitution import Bindings, Substitution
from xorunify_normalize.terms.term import Equation, Term
from xorunify_normalize.theory.theory import cause_beyond

_FEW = 12  # Matching this many pairs takes less time than building an index.


class Instance(NamedTuple):
    """The substitution at position `special` is the one at `general`, followed by the matcher."""

    general: int
    special: int
    matcher: Substitution


def cover(
    general: Substitutions,
    special: Substitutions,
    on: Problem,
    tick: Tick,
    hold: Hold = egraph.hold,
) -> dict[int, Instance]:
    """Maps the position of each special substitution that is subsumed to a witness of that."""
    if not general or not special:
        return {}
    comparison = Comparison([*special, *general], on, tick)
    same = {values: i for i, values in enumerate(comparison.values[len(special) :])}
    found = {
        j: Instance(same[values], j, Substitution())
        for j, values in enumerate(comparison.values[: len(special)])
        if values in same
    }
    left = [j for j in range(len(special)) if j not in found]
    for i, j, matcher in comparison.renamings(range(len(special), len(comparison.values)), left):
        found[j] = Instance(i - len(special), j, matcher)
    uncovered = bit_set([j for j in left if j not in found])
    comparison.expect(pairs=len(general) * (len(special) - len(found)))
    for i in range(len(general)):
        for j, matcher in comparison.instances(len(special) + i, among=uncovered):
            found[j] = Instance(i, j, matcher)
            uncovered ^= 1 << j
    comparison.confirm(hold)
    return found


def redundancies(
    substitutions: Substitutions,
    on: Problem,
    tick: Tick,
    hold: Hold = egraph.hold,
    *,
    first_only: bool,
) -> list[Instance]:
    """Finds instances whose removal leaves a minimal set, which subsumes all the substitutions."""
    if len(substitutions) < 2:
        return []
    comparison = Comparison(substitutions, on, tick)
    comparison.expect(pairs=len(substitutions) * (len(substitutions) - 1))
    kept = (1 << len(substitutions)) - 1
    found: list[Instance] = []
    for i in range(len(substitutions)):
        if kept >> i & 1 and not (first_only and found):
            for j, matcher in comparison.instances(i, among=kept ^ 1 << i):
                found.append(Instance(i, j, matcher))
                kept ^= 1 << j
                if first_only:
                    break
    comparison.confirm(hold)
    return found


def minimize(unifiers: Sequence[Substitution], problem: Problem, tick: Tick) -> list[Substitution]:
    distinct = list(dict.fromkeys(unifiers))
    dropped = {found.special for found in redundancies(distinct, problem, tick, first_only=False)}
    return [unifier for i, unifier in enumerate(distinct) if i not in dropped]


class Comparison:
    """Matches substitutions, and gathers the equations that `confirm` then tests in one query.

    Sets of substitutions are bit sets over their positions.
    """

    def __init__(
        self,
        substitutions: Substitutions,
        on: Problem,
        tick: Tick,
        profiles: Sequence[Profiles] = (),
    ) -> None:
        self._profiles = profiles
        self._substitutions = substitutions
        self._on = on
        self._tick = tick
        self._index: Index | None = None
        self._claims: list[Equation] = []
        self.values: list[tuple[Term, ...]] = []
        for substitution in substitutions:
            tick()
            self.values.append(tuple([substitution.get(x, x) for x in on.variables]))
        is_wide = cause_beyond(chain(nodes(on), *self.values), on.theory)
        self._by_variants = ByVariants(on.theory, tick) if is_wide else None

    def expect(self, pairs: int) -> None:
        """Builds an index, if comparing that many pairs makes one worthwhile."""
        if pairs > _FEW and self._by_variants is None:
            self._index = Index(self._substitutions, self._on, self._tick)
            self._profiles = self._index.profiles

    def instances(self, general: int, among: int) -> Iterator[tuple[int, Substitution]]:
        """Yields each member of `among` that `general` subsumes, with a matcher."""
        if among and self._index is not None:
            among = self._index.candidates(general, among)
        patterns, tick = self.values[general], self._tick
        for special in members(among):
            tick()
            if (matcher := self._matcher(general, special)) is not None:
                self._claims += claims_of(
                    matcher, patterns, self.values[special], self._on.theory, tick
                )
                yield special, matcher

    def renamings(self, general: Iterable[int], special: Iterable[int]) -> Iterator[Instance]:
        """Finds most of the special ones that only rename a general one, without a search."""
        theory, tick, values = self._on.theory, self._tick, self.values
        outlines = {j: outline(values[j], theory, tick) for j in special}
        theirs = ((i, *outline(values[i], theory, tick)) for i in general if outlines)
        by_key = {key: (i, order) for i, key, order in theirs}
        for j, (key, order) in outlines.items():
            if key in by_key:
                i, own = by_key[key]
                matcher = Substitution(dict(zip(own, order, strict=True)))
                self._claims += claims_of(matcher, values[i], values[j], theory, tick)
                yield Instance(i, j, matcher)

    def _matcher(self, general: int, special: int) -> Substitution | None:
        """Under AC symbols, counting elements often settles the question without a search."""
        patterns, targets = self.values[general], self.values[special]
        if self._by_variants is not None:
            return self._by_variants.matcher(patterns, targets)
        guess: Bindings = {}
        for profiles in self._profiles:
            if (shares := profiles.shares(general, special)) is None:
                return None
            guess |= shares
        theory, tick = self._on.theory, self._tick
        if guess and (matcher := completed(guess, patterns, targets, theory, tick)) is not None:
            return matcher
        return find_matcher(patterns, targets, theory, tick)

    def confirm(self, hold: Hold) -> None:
        confirm_claims(self._claims, self._on.theory, self._tick, hold)
