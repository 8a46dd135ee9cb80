"""An index that rules out instances of a substitution without matching.

A trait of σ is a feature of its values that no further substitution can change. An instance of σ
has each trait of σ, and makes equal all subterms of the problem that σ makes equal. Sets of
substitutions are bit sets over their positions.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TypeAlias

from xorunify.checking.profiles import Profiles
from xorunify.checking.soundness import Substitutions, classes_under
from xorunify.guided.bits import bit_set
from xorunify.model.problem import Problem, nodes
from xorunify_normalize import equality
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.substitution import substitute
from xorunify_normalize.terms.term import Term, Var, is_sum, name_of, subterms
from xorunify_normalize.theory.theory import Theory, ac_symbols, law_of

# A path into the normal forms of a substitution's values, and what is found there: the term "is" a
# ground term, "adds" a constant as a summand, or "applies" a free symbol.
Trait: TypeAlias = tuple[tuple[int, ...], str, Term | str]
_DEPTH = 4  # No path is longer than this.
_ARGUMENTS = 3  # Paths follow only this many arguments of each symbol.


class Index:
    def __init__(self, substitutions: Substitutions, on: Problem, tick: Tick) -> None:
        self._substitutions = substitutions
        self._on = on
        self._tick = tick
        values, ground = _normal_values(substitutions, on, tick)
        self.profiles = [Profiles(f, values, tick, ground) for f in ac_symbols(on.theory)]
        self._traits: list[list[Trait]] = []
        for row in values:
            tick()
            self._traits.append(list(_traits(row[: len(on.variables)], ground, on.theory)))
        self._holders: dict[Trait, list[int]] = defaultdict(list)
        for position, traits in enumerate(self._traits):
            for trait in traits:
                self._holders[trait].append(position)
        self._having: dict[Trait, int] = {}
        self._equating: dict[tuple[int, int], int] = {}

    def candidates(self, general: int, among: int) -> int:
        """Returns a subset of `among` that still holds all its instances of `general`."""
        for trait in sorted(self._traits[general], key=lambda trait: len(self._holders[trait])):
            if among:
                among &= self._with_trait(trait)
        for profiles in self.profiles:
            among = profiles.candidates(general, among)
        for pair in self._equal_probes(general) if among else ():
            among &= self._making_equal(pair)
        return among

    def _with_trait(self, trait: Trait) -> int:
        if trait not in self._having:
            self._tick()
            self._having[trait] = bit_set(self._holders[trait])
        return self._having[trait]

    @cached_property
    def _classes(self) -> list[list[int]]:
        below = nodes(self._on)
        probes = [term for term in below if not is_sum(term)]
        return list(classes_under(self._substitutions, probes, below, self._on.theory, self._tick))

    def _equal_probes(self, position: int) -> list[tuple[int, int]]:
        members: dict[int, list[int]] = defaultdict(list)
        for probe, number in enumerate(self._classes[position]):
            members[number].append(probe)
        return [(first, other) for first, *others in members.values() for other in others]

    def _making_equal(self, pair: tuple[int, int]) -> int:
        if pair not in self._equating:
            self._tick()
            a, b = pair
            self._equating[pair] = bit_set([i for i, n in enumerate(self._classes) if n[a] == n[b]])
        return self._equating[pair]


def _normal_values(
    substitutions: Substitutions, on: Problem, tick: Tick
) -> tuple[list[list[Term]], set[Term]]:
    """Returns a row of normal forms for each substitution, and the set of their ground subterms.

    A row has the values of the problem's variables, then those of the compound arguments of its AC
    symbols.
    """
    theory = on.theory
    operands = (arg for term in nodes(on) if law_of(term, theory) == "ac" for arg in term.args)
    others = list(dict.fromkeys(arg for arg in operands if arg.args))
    values = [[s.get(x, x) for x in on.variables] + substitute(s, others) for s in substitutions]
    distinct = list(dict.fromkeys(term for row in values for term in row))
    normal = dict(zip(distinct, equality.normal_forms(distinct, theory, tick), strict=True))
    ground: set[Term] = set()
    for term in subterms(normal.values()):
        if not isinstance(term, Var) and ground.issuperset(term.args):
            ground.add(term)
    return [[normal[term] for term in row] for row in values], ground


def _traits(values: Sequence[Term], ground: set[Term], theory: Theory) -> Iterator[Trait]:
    """Follows paths through free symbols, since those stay in place in every instance.

    A constant stays in a sum only if no other summand can come to cancel it.
    """
    stack: list[tuple[tuple[int, ...], Term]] = [((i,), term) for i, term in enumerate(values)]
    while stack:
        path, term = stack.pop()
        if term in ground:
            yield path, "is", term
        summands = term.args if is_sum(term) else (term,)
        if all(summand in ground or law_of(summand, theory) == "free" for summand in summands):
            constants = (s for s in summands if not s.args and law_of(s, theory) == "free")
            yield from ((path, "adds", constant) for constant in constants)
        if term.args and law_of(term, theory) == "free":
            yield path, "applies", name_of(term)
            if len(path) < _DEPTH:
                stack += [((*path, i), arg) for i, arg in enumerate(term.args[:_ARGUMENTS])]
