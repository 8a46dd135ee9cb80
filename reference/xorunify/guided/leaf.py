"""The most general unifier of a solved state, by back-substitution."""

from collections.abc import Iterable
from itertools import chain, filterfalse

from xorunify.guided.columns import Vector
from xorunify.guided.kind import Kinds
from xorunify.guided.ordering import Order
from xorunify.guided.printer import Printer
from xorunify.guided.state import State
from xorunify.guided.sums import total
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.order import sum_of_names
from xorunify_normalize.terms.term import Term, Var

_FEW = 8  # With so few atoms, building them all is faster than finding the needed ones.


class Leaf:
    """A solved state, in which the `arguments` of each atom hold only parameters and earlier atoms.

    A parameter is an unsolved variable, or a spare column that stands for a vector in `absorbed`.
    The unifier depends on the rows alone, so `why` leaves out the splits that added no row.
    """

    def __init__(self, state: State, kinds: Kinds, order: Order, tick: Tick) -> None:
        self.state = state
        self.kinds = kinds
        self.why = state.why
        self.arguments = order.ascending
        self.absorbed: dict[int, Vector] = {}
        self.has_fresh_variables = False
        self._tick = tick
        # A variable for each parameter, and a normal form for each atom that was asked for.
        self._terms: dict[int, Term] = dict(state.columns.variables)
        if order.absorbs:
            self._absorb_higher_atoms()
        if self.absorbed or state.added or state.columns.stand_ins:
            self._name_new_parameters()

    def _absorb_higher_atoms(self) -> None:
        """Makes a parameter of each argument that still holds a variable, from the lowest atom up.

        That variable is solved for, and so absorbs whatever higher atoms the argument holds.
        """
        columns, rows, absorbed = self.state.columns, self.state.rows, self.absorbed

        def absorb(vector: Vector, column: int) -> None:
            absorbed[parameter := columns.spare()] = vector
            rows.solve_for(column, rows.reduce(vector) | {parameter})

        for atom in self.arguments:
            self._tick()
            for argument in columns.args[atom]:
                if (least := min(rows.reduce(argument), default=0)) < 0:
                    absorb(argument, least)
        # A variable that is a sum of new parameters replaces one of them, and so keeps its name.
        nameless = set(absorbed)
        for variable in columns.variables:
            value = rows.value(variable)
            if value <= absorbed.keys() and (column := min(value & nameless, default=None)):
                absorb(frozenset((variable,)), column)
        self.arguments = {atom: self.state.arguments(atom) for atom in self.arguments}

    def parameters(self) -> dict[int, Term]:
        solved, atoms = self.state.rows.solved, self.arguments
        return {c: term for c, term in self._terms.items() if c not in solved and c not in atoms}

    def _build(self, needed: set[int] | None = None) -> None:
        """Builds the terms of all atoms, or only what `needed` requires: the rest may be huge."""
        columns, terms = self.state.columns, self._terms
        if needed is not None:
            for atom, vectors in reversed(self.arguments.items()):
                if atom in needed:
                    needed.update(*vectors)
        for atom, vectors in self.arguments.items():
            if atom in terms or not (needed is None or atom in needed):
                continue
            if not vectors and atom < columns.size:
                terms[atom] = columns.nodes[atom]
                continue
            self._tick()
            args = tuple(map(self._sum, vectors))
            terms[atom] = self.kinds.of(columns, atom).value(columns, atom, args)

    def values(self, columns: Iterable[int]) -> dict[int, Term]:
        """Returns the normal forms of these columns of the problem under the unifier."""
        self._build()
        terms, rows = self._terms, self.state.rows
        return {c: self._sum(rows.value(c)) if c in rows.solved else terms[c] for c in columns}

    def bindings(self) -> dict[Var, Term]:
        rows, terms = self.state.rows, self._terms
        bindings: dict[Var, Term] = {}
        for column, variable in self.state.columns.variables.items():
            if column in rows.keys:
                vector = rows.value(column)
                if not terms.keys() >= vector:
                    self._build(self._in_bindings() if len(self.arguments) > _FEW else None)
                bindings[variable] = self._sum(vector)
        return bindings

    def words(self, say: Printer) -> str:
        bound = [(x, term) for x, term in self.bindings().items() if x is not term]
        return f"unifier {{{', '.join(f'{say.text(x)} -> {say.text(t)}' for x, t in bound)}}}"

    def _in_bindings(self) -> set[int]:
        rows = self.state.rows
        return set(chain(*map(rows.value, rows.keys & self.state.columns.variables.keys())))

    def _name_new_parameters(self) -> None:
        """Names each after a variable of the problem that equals it, or else gives it a new one."""
        columns, rows = self.state.columns, self.state.rows
        added = chain(columns.stand_ins, self.state.added, self.absorbed)
        new = filterfalse(rows.solved.__contains__, added)
        if not (nameless := [column for column in new if column not in self.arguments]):
            return
        equal_to = {rows.value(c): variable for c, variable in reversed(columns.variables.items())}
        fresh = columns.fresh_variables()
        for column in nameless:
            variable = equal_to.get(frozenset((column,)))
            self._terms[column] = variable or next(fresh)
            self.has_fresh_variables |= variable is None

    def _sum(self, vector: Vector) -> Term:
        """Different columns may have equal values, and a loose atom may have collapsed to a sum."""
        if len(vector) == 1:
            (column,) = vector
            return self._terms[column]
        summands = map(self._terms.__getitem__, vector)
        return sum_of_names(summands) if vector and max(vector) < 0 else total(summands)
