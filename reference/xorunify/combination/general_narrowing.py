"""The std component that `general` uses for problems with rewrite rules or powers."""

from collections.abc import Sequence
from typing import TypeAlias

from xorunify.combination.component import Restriction
from xorunify.combination.narrowing import Narrowing
from xorunify.combination.report import Report
from xorunify.combination.standard import STD
from xorunify.model.problem import Problem
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.substitution import Bindings
from xorunify_normalize.terms.term import Equation, Var, sides_of, variables

# A unifier, with each pair (x, y) such that the constant y occurs in the value of x.
_Candidate: TypeAlias = tuple[Bindings, list[tuple[Var, Var]]]


class NarrowingStd:
    """Narrows the equations, solves each variant in E_std, and tests the ordering on the result.

    Neither inv nor commutation removes a constant from a term. So if a solution in normal form
    respects the ordering, the result of which it is an instance does too.
    """

    name = STD.name

    def __init__(self, problem: Problem, report: Report) -> None:
        self._problem = problem
        self._report = report
        # These are caches: consecutive calls mostly differ only in the ordering or the constants.
        self._equations: Sequence[Equation] | None = None
        self._variants: list[Bindings] = []
        self._constants: frozenset[Var] | None = None
        self._candidates: list[_Candidate] = []

    def owns(self, symbol: str) -> bool:
        return STD.owns(symbol)

    def unifiers(
        self, equations: Sequence[Equation], restriction: Restriction, tick: Tick
    ) -> list[Bindings]:
        if equations != self._equations:
            self._variants = self._narrowed(equations, tick)
            self._equations, self._constants = equations, None
        if restriction.constants != self._constants:
            self._candidates = self._with_constants(restriction.constants, tick)
            self._constants = restriction.constants
        rank = restriction.rank
        return [
            unifier
            for unifier, occurrences in self._candidates
            if all(rank[y] < rank[x] for x, y in occurrences if x in rank and y in rank)
        ]

    def _narrowed(self, equations: Sequence[Equation], tick: Tick) -> list[Bindings]:
        unknowns = variables(sides_of(equations))
        found: list[Bindings] = []
        for variant in Narrowing(self._problem, tick).variants(equations, unknowns):
            found.append(dict(zip(unknowns, variant.values, strict=True)))
            if not self._report.variants_exhausted:  # The first call has nothing identified.
                self._report.variant(found[-1])
        self._report.variants_exhausted = True
        return found

    def _with_constants(self, constants: frozenset[Var], tick: Tick) -> list[_Candidate]:
        candidates: list[_Candidate] = []
        for variant in self._variants:
            for unifier in STD.unifiers(list(variant.items()), Restriction(constants), tick):
                occurrences = []
                for x in variant:
                    tick()
                    inside = variables([unifier[x]]) if x in unifier else []
                    occurrences += [(x, y) for y in inside if y in constants]
                candidates.append((unifier, occurrences))
        return candidates
