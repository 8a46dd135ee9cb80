"""The nodes of a proof. `checker.py` says when they are valid.

A column is the position of a variable or an atom in the proof's terms. A child is given by its
position in the proof's nodes. In a file, each class is an object with the same fields, which
docs/internals/proof-format.md explains.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from xorunify.model.problem import Problem
from xorunify_normalize.terms.substitution import Substitution
from xorunify_normalize.terms.term import Term, Var

FORMAT = "xorunify-proof"

Vector: TypeAlias = frozenset[int]
Pair: TypeAlias = tuple[int, int]
Sum: TypeAlias = Sequence[int]  # Positions in the definitions of a leaf.
Path: TypeAlias = Sequence[int]  # The columns of powers, negated where the link is taken backwards.

# ruff: noqa: UP014  (One line a record shows the whole format on one page.)
Case = NamedTuple("Case", [("pair", Pair), ("next", int)])
Witness = NamedTuple("Witness", [("atom", int), ("combination", Vector)])

Merge = NamedTuple("Merge", [("pair", Pair), ("next", int)])
Flip = NamedTuple("Flip", [("atom", int), ("next", int)])
Orient = NamedTuple("Orient", [("atom", int), ("kept", int), ("flipped", int)])
Parity = NamedTuple("Parity", [("combination", Vector), ("atom", int)])
Cancel = NamedTuple("Cancel", [("combination", Vector), ("atom", int), ("cases", Sequence[Case])])
Cycle = NamedTuple("Cycle", [("witnesses", Sequence[Witness]), ("cases", Sequence[Case])])
Clash = NamedTuple("Clash", [("pair", Pair)])

Instance = NamedTuple("Instance", [("columns", Sequence[int]), ("next", int)])
Narrow = NamedTuple("Narrow", [("atom", int), ("kept", int), ("instances", Sequence[Instance])])
Redex = NamedTuple("Redex", [("atom", int), ("which", int), ("vectors", Sequence[Vector])])

Factor = NamedTuple("Factor", [("vector", Vector), ("exponent", int)])
AtMost = NamedTuple("AtMost", [("low", Vector), ("high", Vector)])
Split = NamedTuple("Split", [("vector", Vector), ("zero", int), ("other", int)])
Zero = NamedTuple("Zero", [("vector", Vector)])
Least = NamedTuple("Least", [("vectors", Sequence[Vector]), ("children", Sequence[int])])
Level = NamedTuple("Level", [("path", Path), ("next", int)])
Bases = NamedTuple("Bases", [("path", Path), ("first", Vector), ("last", Vector), ("next", int)])
Loop = NamedTuple("Loop", [("path", Path), ("offset", Sequence[Factor])])


class Power(NamedTuple):
    atom: int
    path: Path
    offset: Sequence[Factor]
    first: Vector
    chain: Sequence[AtMost]
    next: int


Times = NamedTuple("Times", [("atom", int), ("times", int)])
Balance = NamedTuple("Balance", [("atoms", Sequence[Times]), ("counts", Sequence[int])])
Fill = NamedTuple("Fill", [("part", int), ("column", int), ("empty", int), ("filled", int)])
Gather = NamedTuple("Gather", [("unknown", int), ("atom", int), ("next", int)])
Starve = NamedTuple("Starve", [("unknown", int)])


class Share(NamedTuple):
    symbol: str
    vectors: Sequence[Vector]
    singles: int
    equations: Sequence[Balance]
    solutions: Sequence[Sequence[int]]
    next: int


Name = NamedTuple("Name", [("column", int), ("offset", Sequence[Factor]), ("next", int)])
Fixed = NamedTuple("Fixed", [("path", Path), ("atom", int), ("next", int)])
Returns = NamedTuple("Returns", [("path", Path), ("atom", int), ("next", int), ("neutral", int)])
Shorten = NamedTuple("Shorten", [("path", Path), ("column", int), ("atom", int), ("next", int)])


class Classify(NamedTuple):
    vector: Vector
    atom: int
    factor: int
    product: int


class Tally(NamedTuple):
    offset: Sequence[Factor]
    relations: Sequence[Times]
    modulus: int


class Largest(NamedTuple):
    witnesses: Sequence[Witness]
    tallies: Sequence[Tally]
    cases: Sequence[Case]


class Rise(NamedTuple):
    atom: int
    path: Path
    offset: Sequence[Factor]
    first: Vector
    chain: Sequence[AtMost]
    next: int


class Pairs(NamedTuple):
    paths: Sequence[Path]
    combination: Vector
    vector: Vector


class Multiplying(NamedTuple):
    vector: Vector
    args: Sequence[Sum]
    exponents: Sequence[int]
    times: int
    relations: Sequence[Times]


Parameter = NamedTuple("Parameter", [("var", Var), ("is_", Vector)])
Application = NamedTuple("Application", [("atom", int), ("args", Sequence[Sum])])
Raising = NamedTuple("Raising", [("path", Path), ("args", Sequence[Sum]), ("exponents", Path)])
Definition: TypeAlias = Parameter | Application | Raising | Multiplying


class Leaf(NamedTuple):
    definitions: Sequence[Definition]
    values: dict[Var, Sum]
    unifier: int
    matcher: Substitution


class Excluded(NamedTuple):
    definitions: Sequence[Definition]
    values: dict[Var, Sum]
    disequation: int


Part: TypeAlias = Case | Witness | Instance | Factor | AtMost | Balance | Times | Tally
OnAtoms: TypeAlias = Merge | Flip | Orient | Parity | Cancel | Cycle | Clash
OnRules: TypeAlias = Narrow | Redex
OnPowers: TypeAlias = Split | Zero | Least | Level | Bases | Loop | Power
OnBags: TypeAlias = Share | Fill | Gather | Starve
OnProducts: TypeAlias = Name | Classify | Largest
OnExponents: TypeAlias = Fixed | Returns | Shorten | Rise | Pairs
InVersion1: TypeAlias = OnAtoms | Leaf
InVersion2: TypeAlias = InVersion1 | OnRules | OnPowers | Excluded
Node: TypeAlias = InVersion2 | OnBags | OnProducts | OnExponents


class Proof(NamedTuple):
    """The claim that the unifiers are sound and complete for the problem, and its evidence.

    `terms` lists distinct terms, arguments first, among them all subterms of the problem.
    `warnings` name the fields of its file that were skipped.
    """

    problem: Problem
    unifiers: Sequence[Substitution]
    terms: Sequence[Term]
    nodes: Sequence[Node]
    warnings: tuple[str, ...] = ()
