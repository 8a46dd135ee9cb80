"""What the checker knows at a node of a proof.

A *solution* of a state gives each column a normal form as its value, such that:

- each atom equals its symbol applied to the values of its arguments;
- each row is zero, and no vector in `different` is;
- for each rigid atom, that application is a normal form as it stands, except that a bag, an atom
  with an AC symbol, only keeps its symbol on top;
- the links and `order` hold as in `powers.py`, and the relations and factors as in `products.py`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias

from xorunify.model.problem import Problem, nodes, sides
from xorunify.proof.model import Pair, Vector
from xorunify_normalize.errors import ProofError
from xorunify_normalize.limits import Tick, require_few_summands
from xorunify_normalize.terms.names import EXP, INV, RECIP
from xorunify_normalize.terms.sums import inner_sums, spliced
from xorunify_normalize.terms.term import Term, Var, name_of
from xorunify_normalize.theory.theory import Theory, law_of, rules_by_symbol

# The symbols of atoms that stand for any power, and for any product. No term has them.
POWER, PRODUCT = "^", "*"
Relation: TypeAlias = Sequence[tuple[Vector, int]]  # The product of these powers is 1.


class Broken(Exception):
    """A condition of a rule does not hold."""


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Broken(otherwise)


def add(vectors: Iterable[Vector]) -> Vector:
    total: set[int] = set()
    for vector in vectors:
        total ^= vector
    return frozenset(total)


@dataclass
class Span:
    """A subspace over GF(2), held as a basis in which no two vectors share their last column."""

    tick: Tick
    basis: dict[int, Vector] = field(default_factory=dict)

    def remainder(self, vector: Vector) -> Vector:
        """Reduces by the basis. Two vectors get the same result iff their sum is in the span."""
        while pivots := [column for column in vector if column in self.basis]:
            self.tick()
            vector = add([vector, *(self.basis[pivot] for pivot in pivots)])
        return vector

    def __contains__(self, vector: Vector) -> bool:
        return not self.remainder(vector)

    def extend(self, vectors: Iterable[Vector]) -> None:
        for vector in vectors:
            if remainder := self.remainder(vector):
                self.basis[max(remainder)] = remainder

    def copy(self) -> Span:
        return Span(self.tick, dict(self.basis))


class Atom(NamedTuple):
    """A sorted variable or constant is an atom too, with itself as `name`."""

    symbol: str
    arguments: Sequence[Vector]
    name: Term | None = None
    is_bag: bool = False

    @property
    def head(self) -> object:
        """Rigid atoms can be equal only if their heads are."""
        if self.name is not None:
            return self.name.sort
        return (self.symbol, len(self.arguments) if self.has_own_arguments else None)

    @property
    def has_own_arguments(self) -> bool:
        """Whether it is injective when rigid, so that its value determines its arguments."""
        return self.name is None and self.symbol not in (POWER, PRODUCT) and not self.is_bag

    @property
    def is_constant(self) -> bool:
        """Whether it is a sorted constant, which differs from every other."""
        return self.name is not None and not isinstance(self.name, Var)


class Link(NamedTuple):
    """Says that the link's column is base^factor, or base^(1 / factor) if the sign is -1."""

    base: Vector
    factor: Vector
    sign: int


class Sharing(NamedTuple):
    """A decomposition of some vectors, the `unknowns`, into multisets: a *part* for each solution.

    An unknown has the elements of a part once for each time that the part's solution lists it. The
    first `singles` unknowns are one element each. A `filled` part has the elements of its vector. A
    part that is neither filled nor `open` is empty.
    """

    symbol: str
    unknowns: Sequence[Vector]
    singles: int
    solutions: Sequence[Sequence[int]]
    open: frozenset[int]
    filled: tuple[tuple[int, Vector], ...]


_NOTHING_SHARED = Sharing("", (), 0, (), frozenset(), ())


@dataclass
class State:
    theory: Theory
    size: int  # The number of terms. A column from here on has a value only once it is in `added`.
    links: Mapping[int, Link]
    atoms: dict[int, Atom]  # Every other column is a variable.
    rows: Span
    added: set[int] = field(default_factory=set)
    rigid: frozenset[int] = frozenset()
    different: frozenset[Vector] = frozenset()
    order: frozenset[tuple[Vector, Vector]] = frozenset()
    sharing: Sharing = _NOTHING_SHARED
    relations: Mapping[int, Relation] = field(default_factory=dict)  # Named by their columns.
    factors: frozenset[Vector] = frozenset()

    def copy(self) -> State:
        return replace(self, atoms=dict(self.atoms), rows=self.rows.copy(), added=set(self.added))

    def new(self, column: int) -> Vector:
        """Adds a column. Nothing has been said of it, so a solution can give it any value."""
        require(column >= self.size and column not in self.added, f"column {column} is not new")
        self.added.add(column)
        return frozenset([column])

    def require_valued(self, vectors: Iterable[Vector]) -> None:
        """Refuses a column that a later rule could add, and so give another value."""
        for column in frozenset[int]().union(*vectors):
            require(column < self.size or column in self.added, f"column {column} has no value yet")

    def atom(self, column: int) -> Atom:
        require(column in self.atoms, f"column {column} is not an atom")
        return self.atoms[column]

    def is_rigid(self, column: int) -> bool:
        symbol = self.atom(column).symbol
        return column in self.rigid or not (symbol == INV or symbol in rules_by_symbol(self.theory))

    def is_nonzero(self, vector: Vector) -> bool:
        return any(vector ^ other in self.rows for other in self.different)

    def odd_heads(self, vector: Vector) -> set[object]:
        """The heads that occur an odd number of times. Equal sums of rigid atoms agree in these."""
        return {head for head, n in Counter(self.atoms[a].head for a in vector).items() if n % 2}

    def differences(self, pair: Pair) -> list[Vector]:
        """Returns vectors that make two atoms with one head equal if all of them are zero."""
        require(pair[0] != pair[1], f"atom {pair[0]} is paired with itself")
        a, b = map(self.atom, pair)
        require(a.head == b.head, f"the atoms {pair} have different heads")
        if not a.has_own_arguments:
            return [frozenset(pair)]
        return [s ^ t for s, t in zip(a.arguments, b.arguments, strict=True)]

    def require_equal(self, pair: Pair) -> None:
        congruent = all(vector in self.rows for vector in self.differences(pair))
        equal = congruent or frozenset(pair) in self.rows
        require(equal, f"the rows do not make the atoms {pair} equal")

    def merge(self, pair: Pair) -> None:
        """Equates two atoms, and their arguments too if both are rigid or both are inverses."""
        differences = self.differences(pair)
        injective = self.atoms[pair[0]].symbol == INV or all(map(self.is_rigid, pair))
        self.rows.extend([frozenset(pair), *(differences if injective else [])])

    def alike(self, atom: int, combination: Vector, span: Span) -> list[int]:
        """Returns the members with the atom's head, in a vector of rigid atoms from the span."""
        require(combination in span, "the combination does not follow")
        require(atom in combination, f"the combination does not contain atom {atom}")
        for column in combination:
            require(self.is_rigid(column), f"atom {column} is not known to be rigid")
        return [other for other in combination if self.atoms[other].head == self.atoms[atom].head]


Children: TypeAlias = Iterator[tuple[int, State]]


def first_state(problem: Problem, terms: Sequence[Term], tick: Tick) -> State:
    """Returns the state whose solutions are the unifiers of the problem's equations."""
    links: dict[int, Link] = {}
    relations: dict[int, Relation] = {}
    state = State(problem.theory, len(terms), links, {}, Span(tick), relations=relations)
    position = {term: column for column, term in enumerate(terms)}
    inner = inner_sums(sides(problem), nodes(problem))
    vector: dict[Term, Vector] = {}
    summands = 0
    for term in (term for term in nodes(problem) if term not in inner):
        tick()
        column = position[term]
        vector[term] = frozenset([column])
        match law := law_of(term, problem.theory):
            case None | "free" if term.sort is not None:
                state.atoms[column] = Atom("", [], term)
            case None:
                pass
            case "xor":
                vector[term] = add(vector[summand] for summand in spliced(term, inner))
                require_few_summands(summands := summands + len(vector[term]))
            case "power":
                base, factor = term.args
                sign = 1 if name_of(term) == EXP else -1
                links[column] = Link(vector[base], vector[factor], sign)
            case "product":
                sign = 1 if name_of(term) == RECIP else -1
                relations[column] = [(vector[term], 1), *((vector[arg], sign) for arg in term.args)]
            case "inverse" if inside := _lone_inverse(vector[term.args[0]], state):
                vector[term] = inside.arguments[0]
            case "free" | "inverse" | "rules" | "ac":
                arguments = [vector[arg] for arg in term.args]
                state.atoms[column] = Atom(name_of(term), arguments, is_bag=law == "ac")
            case "comm" | "wide":
                raise ProofError(f"{name_of(term)} lies beyond the class of rules")
    state.rows.extend(vector[left] ^ vector[right] for left, right in problem.equations)
    return state


def _lone_inverse(vector: Vector, state: State) -> Atom | None:
    atom = state.atoms.get(min(vector)) if len(vector) == 1 else None
    return atom if atom is not None and atom.symbol == INV else None
