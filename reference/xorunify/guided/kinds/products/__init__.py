"""Unification in the abelian group of Diffie-Hellman, by linear algebra over the integers.

- Each product of the problem becomes a variable with a *relation*: some vectors, each raised to an
  integer, multiply to 1. Those vectors are the *nodes*.
- A node is *given* if it cannot be solved for: a case has made it a factor, or it holds no variable
  and is not known to be a product.

When all rows are solved, the search goes on in a trial. There each node that is not given is an
atom, and solving the relations makes it a product of given nodes and new variables.
"""

from collections import Counter
from collections.abc import Mapping, Sequence

from xorunify.guided.columns import Columns, Vector
from xorunify.guided.kind import Kind, Kinds
from xorunify.guided.kinds.products.lattice import Lattice
from xorunify.guided.kinds.products.reduction import add_multiple
from xorunify.guided.kinds.products.relations import PRODUCT, Matrix, Relation, notes_of
from xorunify.guided.kinds.products.trial import ProductAtoms, Trial, for_one_of
from xorunify.guided.state import State
from xorunify.guided.step import Step
from xorunify.guided.strategy import eliminate
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.names import RECIP
from xorunify_normalize.terms.term import Term, name_of


class Products(ProductAtoms):
    exact = False

    def __init__(
        self, products: Sequence[Term], roots: Sequence[Term], nodes: Sequence[Term]
    ) -> None:
        self._relations: list[Relation] = []
        self._positions: dict[Term, int] = {}
        # A product that only occurs in others needs no column, if it is short or occurs once.
        own = set(products)
        outside = {*roots, *(arg for term in nodes if term not in own for arg in term.args)}
        uses = Counter(arg for term in products for arg in term.args)
        short = {term for term in products if len(term.args) < 2 and own.isdisjoint(term.args)}
        self._inner = {term for term in own - outside if uses[term] == 1 or term in short}

    def read(
        self, columns: Columns, position: int, term: Term, vectors: Mapping[Term, Vector]
    ) -> Vector:
        self._positions[term] = position
        if term in self._inner:
            return frozenset()  # This term goes into the relation of the product above it.
        columns.stand_ins[column := columns.new_variable()] = position
        relation = Relation([(frozenset((column,)), 1)], {})
        stack = [(term, 1)]
        while stack:
            part, times = stack.pop()
            if part is term or part in self._inner:
                add_multiple(relation.sources, times, {self._positions[part]: 1})
                sign = -1 if name_of(part) == RECIP else 1
                stack += [(arg, sign * times) for arg in reversed(part.args)]
            else:
                relation.terms.append((vectors[part], -times))
        self._relations.append(relation)
        return frozenset((column,))

    def matrix(self, state: State) -> Matrix | None:
        relations = [*self._relations, *notes_of(state).relations]
        return Matrix(state, relations) if relations else None

    def when_solved(
        self, state: State, kinds: Kinds, tick: Tick
    ) -> Step | tuple[State, Kinds] | None:
        if (matrix := self.matrix(state)) is None:
            return None
        trial = Trial(state, matrix)
        kinds = kinds.including(PRODUCT[0], trial)
        if step := eliminate(trial.state, kinds, tick):
            return _unsolvable(state, matrix, tick) or step
        return trial.peel(kinds, tick) or (trial.state, kinds)


class Solvable(Kind):
    """Tests the relations before another kind splits a state, which is in vain if they fail."""

    def __init__(self, products: Products) -> None:
        self._products = products

    def when_solved(self, state: State, kinds: Kinds, tick: Tick) -> Step | None:
        matrix = self._products.matrix(state)
        return None if matrix is None else _unsolvable(state, matrix, tick)


def _unsolvable(state: State, matrix: Matrix, tick: Tick) -> Step | None:
    """Returns a step for a given node that the other nodes cannot cancel, in whatever order."""
    lattice, given = Lattice(tick), [node for node in matrix.nodes if node.is_given]
    for name, node in enumerate(matrix.nodes if given else ()):
        if not node.is_given:
            lattice.add(name, node.column)
    stuck = [matrix.count(n, lattice) for n in given if lattice.cancelling(n.column) is None]
    return for_one_of(state, matrix, stuck) if stuck else None
