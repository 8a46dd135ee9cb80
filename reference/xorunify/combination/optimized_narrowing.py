"""`optimized` with sorts, rules or powers: one run for each choice of the rules that apply.

In a run, the symbols that head rules are free. With powers, Γ_std still has many unifiers, and each
is the σ_std of a tree of identifications. But modulo the laws of exponentiation, such a σ_std
assumes only that some factors are equal. So here an identification p also records which factors are
equal. Then each success is again an mgu of the problem plus p, and settles p in every tree.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import combinations, groupby

from xorunify.combination.acun import ACUN
from xorunify.combination.hierarchy import Hierarchy, Node
from xorunify.combination.identification import Partition, by_equality, finest, leaders
from xorunify.combination.narrowing import Narrowing
from xorunify.combination.optimized import Optimization, Optimized
from xorunify.combination.purification import Purified
from xorunify.combination.report import Report
from xorunify.combination.standard import STD
from xorunify.model.problem import Problem
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.substitution import Bindings
from xorunify_normalize.terms.term import Equation, Term, Var, sides_of, subterms
from xorunify_normalize.theory.theory import law_of


class OptimizedWithNarrowing(Optimized):
    """Iterates over a complete set of unifiers, under sorts, rules and exponentiation."""

    def __init__(
        self, problem: Problem, without: Collection[Optimization], report: Report, tick: Tick
    ) -> None:
        super().__init__(problem, without, report, tick)
        self._narrowing = Narrowing(problem, tick)
        below = subterms(sides_of(self._purified.parts[STD]))
        factors = [t.args[1] for t in below if law_of(t, problem.theory) == "power"]
        # A node partitions `_compared`. Its σ_std covers `_terms`, which adds the other variables.
        self._compared = list(dict.fromkeys([*self._purified.shared, *factors]))
        others = [term for term in below if isinstance(term, Var)]
        self._terms = list(dict.fromkeys([*self._compared, *others]))

    def __iter__(self) -> Iterator[Bindings]:
        variants = self._narrowing.variants(self._purified.parts[STD], self._terms)
        for _, alike in groupby(variants, key=lambda variant: variant.rules):
            roots = []
            for variant in alike:
                roots.append(self._node(variant.values))
                self._report.variant(dict(self._solved_form(variant.values)))
            yield from self._run(roots)
        self._report.variants_exhausted = True

    def _run(self, roots: list[Node]) -> Iterator[Bindings]:
        start = roots if "deduction" in self._on else [Node(finest(len(self._compared)), None)]
        hierarchy = Hierarchy(start, self._children, self._tick)
        for node in hierarchy:
            partition = node.partition[: len(self._purified.shared)]
            cases = self._deduced_late(partition, roots) if node.sigma_std is None else [node]
            for case in cases:
                if hierarchy.is_settled(case.partition):
                    continue
                for unifier in self._solve_case(partition, case):
                    yield unifier
                    if "identification" in self._on:
                        hierarchy.settle(case.partition)
                        break

    def _children(self, node: Node) -> Iterator[Node]:
        """Joins only possible constants of Γ_ACUN, since elimination equates its variables anyway.

        A solution belongs to the first pair that it makes equal, so later children keep that pair
        apart.
        """
        if node.sigma_std is None:
            yield from super()._children(node)
            return
        partition, apart = node.partition, list(node.apart)
        decided = {frozenset((partition[i], partition[j])) for i, j in apart}
        shared = {i: node.sigma_std[i] for i in leaders(partition[: len(self._purified.shared)])}
        for i, j in combinations(_possible_constants(shared), 2):
            if frozenset((i, j)) not in decided:
                for child in self._join(node, i, j):
                    if all(child.partition[k] != child.partition[m] for k, m in apart):
                        yield Node(child.partition, child.sigma_std, apart=tuple(apart))
                apart.append((i, j))

    def _node(self, values: list[Term]) -> Node:
        return Node(by_equality(values[: len(self._compared)]), values)

    def _deduce(self, equations: Sequence[Equation], values: Sequence[Term]) -> Iterable[Node]:
        return map(self._node, self._narrowing.solutions(equations, values))

    def _deduced_late(self, partition: Partition, roots: list[Node]) -> Iterator[Node]:
        """Without `deduction`: yields each σ_std for an identification that was chosen blindly."""
        for root in roots:
            values = root.sigma_std or []
            identities = [(values[i], values[leader]) for i, leader in enumerate(partition)]
            yield from self._deduce(identities, values)

    def _solve_case(self, partition: Partition, case: Node) -> Iterator[Bindings]:
        """Runs steps 3 to 6 with σ_std in place of Γ_std. That system has one, syntactic, mgu."""
        shared = self._purified.shared
        replaced = set(shared).difference(shared[i] for i in leaders(partition))
        solved = [(x, t) for x, t in self._solved_form(case.sigma_std or []) if x not in replaced]
        purified = Purified({STD: solved, ACUN: self._purified.parts[ACUN]}, shared)
        return self._solve_identified(Node(partition, case.sigma_std), purified)

    def _solved_form(self, values: list[Term]) -> list[tuple[Var, Term]]:
        return [(x, t) for x, t in zip(self._terms, values, strict=True) if isinstance(x, Var)]


def _possible_constants(sigma_std: dict[int, Term]) -> list[int]:
    """The leaders whose value is collapse-free, or is one of a pair y and inv(y)."""
    inside = {i: STD.collapses_with(term) for i, term in sigma_std.items()}
    orientations = Counter(inside.values())
    return [i for i, y in inside.items() if y is None or orientations[y] > 1]
