"""The trial in which products are atoms, and the occurs check for them and the given nodes."""

from collections.abc import Iterable, Mapping, Sequence

from xorunify.guided import ordering
from xorunify.guided.columns import Columns, Vector
from xorunify.guided.kind import Kind, Kinds
from xorunify.guided.kinds.products.lattice import Lattice
from xorunify.guided.kinds.products.reduction import Sparse
from xorunify.guided.kinds.products.relations import PRODUCT, Count, Matrix, Node
from xorunify.guided.kinds.products.steps import Largest, classify
from xorunify.guided.pairing import Cycle
from xorunify.guided.rows import UNCONDITIONAL
from xorunify.guided.state import State
from xorunify.guided.step import Step
from xorunify.guided.strategy import for_witnesses
from xorunify_normalize.limits import Tick, require_small_products
from xorunify_normalize.terms.names import MULT, RECIP
from xorunify_normalize.terms.order import sorted_product
from xorunify_normalize.terms.term import ONE, App, Term


class ProductAtoms(Kind):
    """These atoms get their arguments only at a leaf, so their equality implies nothing more."""

    injective = congruent = False

    def left_over(self, columns: Columns, atom: int) -> str:
        return "an odd number of its summands are products"


class Trial(ProductAtoms):
    """A copy of a state in which each node that is not given equals an atom for a product.

    Unless a case has made the node a product, that atom is loose. It may have any value, and so
    assumes nothing.
    """

    loose = True

    def __init__(self, state: State, matrix: Matrix) -> None:
        self.matrix = matrix
        self.state = state.copy()
        self.state.columns = columns = state.columns.scratch()
        self.nodes: dict[int, Node] = {}
        # `peel` fills these: the factors of each atom, and a kernel vector for each new variable.
        self.factors: dict[int, list[tuple[Node | int, int]]] = {}
        self.kernel: dict[int, Sparse] = {}
        self._size = 0
        # Earlier nodes are solved for in terms of later ones, so the problem's products come first.
        has_no_product = columns.stand_ins.keys().isdisjoint
        for node in sorted(matrix.nodes, key=lambda node: has_no_product(node.reduced)):
            if node.atom is not None:
                self.nodes[node.atom] = node
            elif not node.is_given:
                self.nodes[atom := columns.spare()] = node
                self.state.added[atom] = 0
                row = node.reduced | columns.define(atom, PRODUCT, [], self.loose)
                self.state.pending.append((row, UNCONDITIONAL))

    def make_rigid(self, state: State, atom: int) -> Step:
        return classify(state, self.nodes[atom])

    def decomposes(self, state: State, a: int, b: int) -> bool:
        return False

    def peel(self, kinds: Kinds, tick: Tick) -> Step | None:
        """Orders the atoms and gives them their arguments, or returns a step for what prevents it.

        A given node is one more item to peel, with its vector as its argument. It can be topmost
        once an integer combination of the columns of the products above it cancels its own column.
        """
        state, lattice = self.state, Lattice(tick)
        remaining, holder = ordering.unsolved_atoms(state), state.columns.spare()
        held = {n: state.rows.reduce(n.reduced) for n in self.matrix.nodes if n.is_given}
        taken: dict[Node, Sparse] = {}
        while True:
            remaining[holder] = [frozenset((holder,)), *held.values()]  # It is never peeled.
            peeled = set(ordering.peel(remaining, tick))
            for atom in filter(peeled.__contains__, self.nodes):
                lattice.add(atom, self.nodes[atom].column)
            found = {n: how for n in held if (how := lattice.cancelling(n.column)) is not None}
            if not found:
                break
            taken |= found
            held = {node: vector for node, vector in held.items() if node not in found}
        del remaining[holder]
        if not (remaining or held):
            self._define(taken, lattice.kernel)
            return None
        counts = [self.matrix.count(node, lattice) for node in held]
        return self._for_cycle(remaining, counts, kinds, tick)

    def _define(self, taken: Mapping[Node, Sparse], kernel: Sequence[Sparse]) -> None:
        columns = self.state.columns
        self.kernel = {columns.new_variable(): vector for vector in kernel}
        self.state.added.update(dict.fromkeys(self.kernel, 0))
        self.factors = {atom: [] for atom in self.nodes}
        every: list[tuple[Node | int, Sparse]] = [*taken.items(), *self.kernel.items()]
        for factor, exponents in every:
            for atom, n in exponents.items():
                self.factors[atom].append((factor, n))
        for atom, factors in self.factors.items():
            columns.args[atom] = [vector_of(factor) for factor, _ in factors]

    def _for_cycle(
        self, remaining: dict[int, list[Vector]], counts: list[Count], kinds: Kinds, tick: Tick
    ) -> Step:
        state, columns = self.state, self.state.columns
        atom_of = {node: atom for atom, node in self.nodes.items()}
        above = [[atom_of[n] for n, _ in count.others if not n.is_given] for count in counts]
        if alone := [count for count, products in zip(counts, above, strict=True) if not products]:
            return for_one_of(state, self.matrix, alone)
        items = {columns.spare(): count for count in counts}
        for item, count in items.items():
            columns.define(item, ("", 1), [count.node.written], loose=False)
            remaining[item] = state.arguments(item)
        found, needed = ordering.witnesses(
            remaining, columns.spare(), tick, dict(zip(items, above, strict=True))
        )
        step = for_witnesses(state, kinds, found)
        if not isinstance(step, Cycle) or not needed:
            return step
        return largest(state, self.matrix, [items[item] for item in needed], step)

    def value(self, columns: Columns, atom: int, args: tuple[Term, ...]) -> Term:
        product = multiplied(zip(args, (n for _, n in self.factors[atom]), strict=True))
        self._size += len(product.args)
        require_small_products(self._size)
        return product


def vector_of(factor: Node | int) -> Vector:
    return factor.written if isinstance(factor, Node) else frozenset((factor,))


def for_one_of(state: State, matrix: Matrix, counts: Sequence[Count]) -> Step:
    """Branches on the count with the fewest partners, which is likeliest to fail.

    All nodes of these counts must be given.
    """
    count = min(counts, key=lambda count: len(count.partners()))
    return largest(state, matrix, [count], Cycle(0, {}, [], {}))


def largest(state: State, matrix: Matrix, counts: list[Count], cycle: Cycle) -> Step:
    why = cycle.why
    equal: dict[frozenset[Node], tuple[Node, Node]] = {}
    for count in counts:
        for node in count.node, *(other for other, _ in count.others):
            if node.is_given and node.factor is None:
                return classify(state, node)
        why |= matrix.why(count)
        equal |= {frozenset((count.node, other)): (count.node, other) for other in count.partners()}
    return Largest(
        why, cycle.kinds, cycle.pairs, cycle.witnesses, matrix, counts, [*equal.values()]
    )


def multiplied(powers: Iterable[tuple[Term, int]]) -> Term:
    """Returns the normal form of a product of normal forms, each raised to an integer."""
    exponents: dict[Term, int] = {}
    for term, n in powers:
        for factor in term.args if _applies(MULT, term) and term.args[1:] else (term,):
            if _applies(RECIP, factor) and len(factor.args) == 1:
                exponents[factor.args[0]] = exponents.get(factor.args[0], 0) - n
            elif factor is not ONE:
                exponents[factor] = exponents.get(factor, 0) + n
    require_small_products(sum(map(abs, exponents.values())))
    return sorted_product(exponents)


def _applies(symbol: str, term: Term) -> bool:
    return isinstance(term, App) and term.symbol == symbol
