"""The nodes for the steps on products, and for the products in a leaf."""

from collections.abc import Mapping

from xorunify.guided.kinds.products import steps
from xorunify.guided.kinds.products.lattice import Lattice
from xorunify.guided.kinds.products.reduction import Sparse, add_multiple
from xorunify.guided.kinds.products.relations import Count, Matrix, Node
from xorunify.guided.kinds.products.trial import Trial
from xorunify.proof import model
from xorunify.solving.evidence.draft import Draft
from xorunify_normalize.limits import Tick


def largest(step: steps.Largest, children: list[int], draft: Draft) -> model.Node:
    rows = step.rows()
    tallies = [_tally(count, step.matrix, draft) for count in step.counts]
    cases = draft.cases(step, children[len(rows) :])
    last = model.Largest(draft.witnesses(step), tallies, cases)
    return draft.splits(rows, children, last)


def _tally(count: Count, matrix: Matrix, draft: Draft) -> model.Tally:
    def entry(node: Node, n: int) -> model.Factor:
        by_atoms = node.colour is not None or node.atom is not None
        return model.Factor(draft.vector(node.reduced if by_atoms else node.written), n)

    offset = [entry(count.node, count.times), *(entry(*other) for other in count.others)]
    return model.Tally(
        offset, _used(count.weights, [r.sources for r in matrix.relations], draft), count.modulus
    )


def _used(weights: Sparse, sources: list[Sparse], draft: Draft) -> list[model.Times]:
    total: Sparse = {}
    for number, weight in weights.items():
        add_multiple(total, weight, sources[number])
    return [model.Times(draft.column(column), n) for column, n in total.items()]


class LeafProducts:
    """Justifies the values that a leaf gives to products.

    The leaf solves a system over the integers, and has a new variable for each basis vector of its
    kernel. The proof first names each such variable as a product of the system's nodes. The value
    of each atom then follows from those names and the relations of the state.

    An integer vector is indexed here by the positions of the nodes, and by the new variables.
    """

    def __init__(self, trial: Trial, draft: Draft, tick: Tick) -> None:
        self._trial, self._draft = trial, draft
        nodes, relations = trial.matrix.nodes, trial.matrix.relations
        self._index = {node: position for position, node in enumerate(nodes)}
        self._names = self._named(tick)
        rows: list[Sparse] = [{} for _ in relations]
        for node, position in self._index.items():
            for number, n in node.column.items():
                rows[number][position] = n
        rows += [{w: 1} | {i: -n for i, n in name.items()} for w, name in self._names.items()]
        self._sources = [relation.sources for relation in relations] + [{w: 1} for w in self._names]
        self._known = Lattice(tick)
        for number, row in enumerate(rows):
            self._known.add(number, row)

    def _rest(self, atom: int, *, of_nodes: bool) -> Sparse:
        """Divides the atom by its factors, or with `of_nodes` only by those that are nodes."""
        rest = {self._index[self._trial.nodes[atom]]: 1}
        for factor, n in self._trial.factors[atom]:
            if isinstance(factor, Node):
                rest[self._index[factor]] = -n
            elif not of_nodes:
                rest[factor] = -n
        return rest

    def _named(self, tick: Tick) -> Mapping[int, Sparse]:
        """Expresses each new variable as a product of nodes.

        An atom, divided by the nodes among its factors, is a product of new variables. These
        equations can be solved for the variables, since the kernel's basis has an integer inverse.
        """
        lattice, names = Lattice(tick), dict[int, Sparse]()
        for atom, factors in self._trial.factors.items():
            lattice.add(atom, {w: n for w, n in factors if isinstance(w, int)})
        for variable in self._trial.kernel:
            inverse = lattice.cancelling({variable: -1})
            assert inverse is not None
            names[variable] = {}
            for atom, n in inverse.items():
                add_multiple(names[variable], n, self._rest(atom, of_nodes=True))
        return names

    def definition(self, atom: int, args: list[list[int]]) -> model.Multiplying:
        times, weights = self._known.cancelling_multiple(self._rest(atom, of_nodes=False))
        vector = self._draft.vector(self._trial.nodes[atom].written)
        exponents = [n for _, n in self._trial.factors[atom]]
        used = _used(weights, self._sources, self._draft)
        return model.Multiplying(vector, args, exponents, -times, used)

    def before(self, node: model.Node) -> model.Node:
        """Precedes the node by a `Name` for each new variable."""
        draft, nodes = self._draft, self._trial.matrix.nodes
        for variable, name in self._names.items():
            offset = [model.Factor(draft.vector(nodes[i].written), n) for i, n in name.items()]
            node = model.Name(draft.column(variable), offset, draft.add(node))
        return node
