"""The optimized algorithm (section 3 of the paper): the general one with fewer choices.

Everything rests on one consequence of Lemma 1. Whenever steps 5 and 6 succeed for an
identification p, under any indices and ordering, the result is an mgu of the problem plus p.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import permutations, product
from typing import Literal, TypeAlias, get_args

from xorunify.combination.acun import ACUN
from xorunify.combination.component import Restriction
from xorunify.combination.general import Indices, all_indices, solve_and_combine, solve_system
from xorunify.combination.hierarchy import Hierarchy, Node
from xorunify.combination.identification import (
    Identified,
    by_equality,
    finest,
    joined,
    joins,
    leaders,
)
from xorunify.combination.purification import Purified, purify
from xorunify.combination.report import Report
from xorunify.combination.standard import STD
from xorunify.model.problem import Problem
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.substitution import Bindings
from xorunify_normalize.terms.term import Equation, Term, Var, variables

Optimization: TypeAlias = Literal["deduction", "identification", "indices", "ordering"]
OPTIMIZATIONS: tuple[Optimization, ...] = get_args(Optimization)


class Optimized:
    """Iterates over a complete set of unifiers (Theorem 2)."""

    def __init__(
        self, problem: Problem, without: Collection[Optimization], report: Report, tick: Tick
    ) -> None:
        self._on = set(OPTIMIZATIONS).difference(without)
        self._report = report
        self._tick = tick
        self._purified = report.purified = purify(problem, STD, ACUN, tick)

    def __iter__(self) -> Iterator[Bindings]:
        if "deduction" in self._on:
            roots = self._simplified_iterative_and_deductive_method()
        else:
            roots = [Node(finest(len(self._purified.shared)), None)]
        yield from self._hierarchy_of_variable_identifications(roots)

    # Simplified iterative and deductive method.

    def _simplified_iterative_and_deductive_method(self) -> list[Node]:
        """Solves Γ_std first, without restrictions. If that fails, so does the problem."""
        return list(self._deduce(self._purified.parts[STD], self._purified.shared))

    def _deduce(self, equations: Sequence[Equation], values: Sequence[Term]) -> Iterable[Node]:
        """Brings σ_std up to date, and identifies all shared variables that it makes equal."""
        for mgu in STD.unifiers(equations, Restriction(), self._tick):
            sigma_std = STD.instances(mgu, values)
            yield Node(by_equality(sigma_std), sigma_std)

    def _join(self, node: Node, i: int, j: int) -> Iterable[Node]:
        """Joins the blocks led by i and j. If σ_std fails here, it fails for all coarser ones."""
        self._tick()
        if node.sigma_std is None:
            return [Node(joined(node.partition, i, j), None)]
        return self._deduce([(node.sigma_std[j], node.sigma_std[i])], node.sigma_std)

    # Hierarchy of variable identifications.

    def _hierarchy_of_variable_identifications(self, roots: list[Node]) -> Iterator[Bindings]:
        """An mgu of the problem plus p covers p and all that is less general than p."""
        hierarchy = Hierarchy(roots, self._children, self._tick)
        for node in hierarchy:
            for unifier in self._solve_identified(node, self._purified):
                yield unifier
                if "identification" in self._on:
                    hierarchy.settle(node.partition)
                    break

    def _children(self, node: Node) -> Iterator[Node]:
        for i, j in joins(node.partition[: len(self._purified.shared)], node.start):
            for child in self._join(node, i, j):
                # If the join also merges a variable before j, another parent has this child.
                if child.partition[:j] == node.partition[:j]:
                    yield Node(child.partition, child.sigma_std, start=j)

    def _solve_identified(self, node: Node, purified: Purified) -> Iterator[Bindings]:
        identified = Identified(purified, node.partition)
        self._report.identification(identified)
        if "indices" in self._on:
            choices = self._reduced_choices_of_indices(identified, self._sigma_std(node))
        else:
            choices = all_indices(identified)
        for indices in choices:
            self._report.index_choice(identified, indices)
            if "ordering" in self._on:
                orderings = self._reduced_choices_of_linear_orderings(identified, indices)
            else:
                orderings = permutations(identified.shared)
            for ordering in orderings:
                unifiers = solve_and_combine(identified, indices, ordering, self._tick)
                self._report.ordering(identified, indices, ordering, len(unifiers))
                yield from unifiers
                if unifiers and "ordering" in self._on:
                    break  # By Lemma 1, another ordering would give the same.

    # Reduce number of choices of indices.

    def _sigma_std(self, node: Node) -> list[Term] | None:
        """Returns xσ_std for each leader x. Without `deduction`, it is computed only now."""
        values = node.sigma_std
        if values is None:
            shared = self._purified.shared
            identities = [(shared[i], shared[leader]) for i, leader in enumerate(node.partition)]
            deduced = self._deduce([*self._purified.parts[STD], *identities], shared)
            values = next((each.sigma_std for each in deduced), None)
        return None if values is None else [values[i] for i in leaders(node.partition)]

    def _reduced_choices_of_indices(
        self, identified: Identified, sigma_std: list[Term] | None
    ) -> Iterator[Indices]:
        """A variable with a collapse-free value is a constant in Γ_ACUN; an unbound one is not.

        A choice remains only where xσ_std = inv(y) and yσ_std = y: one of x and y goes to E_ACUN.
        """
        if sigma_std is None:
            return
        value = dict(zip(identified.shared, sigma_std, strict=True))
        orientations: dict[Var, list[Term]] = {}
        for term in dict.fromkeys(sigma_std):
            if (y := STD.collapses_with(term)) is not None:
                orientations.setdefault(y, []).append(term)
        for chosen in map(set, product(*orientations.values())):
            yield {x: ACUN if term in chosen else STD for x, term in value.items()}

    # Reduce number of choices of linear orderings.

    def _reduced_choices_of_linear_orderings(
        self, identified: Identified, indices: Indices
    ) -> Iterator[Sequence[Var]]:
        """Yields orderings that extend <po, where y <po x iff y occurs in the oriented xσ_std.

        A variable of Γ_ACUN loses nothing by coming as late as <po allows, nor a constant by coming
        first if <po allows that. So only the remaining constants are permuted.
        """
        if not solve_system(identified, ACUN, indices, (), self._tick):
            return  # Γ_ACUN fails without an ordering, and so under every ordering.
        for sigma_std in solve_system(identified, STD, indices, (), self._tick):
            below: dict[Var, list[Var]] = {}
            for x in identified.shared:
                self._tick()
                if indices[x] is STD:
                    occurring = variables([sigma_std.get(x, x)])
                    below[x] = [y for y in occurring if indices.get(y) is ACUN]
            lowest = [x for x in below if not below[x]]
            for constants in permutations(x for x in below if below[x]):
                middle = [y for x in constants for y in (*below[x], x)]
                yield list(dict.fromkeys([*lowest, *middle, *identified.shared]))
