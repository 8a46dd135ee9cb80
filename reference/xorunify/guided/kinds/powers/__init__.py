"""Exponentiation. Each power of the problem becomes a variable, with a *link* to its base.

- The ends of links are *nodes*, and nodes that the rows make equal count as one. The nodes that
  links connect form an *orbit*: they are all powers of each other.
- A path of links from s to t has an *offset* D, an integer combination of factors, with t = s^D.
- A node is *plain* if it is a sum of rigid atoms, so that its value is no power.

When all rows are solved, any equality that the orbits imply becomes a step. If there is none, each
orbit gets a *root*, and the search goes on in a trial where each other node is an atom: the root
raised to an offset.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from xorunify.guided.columns import Columns, Vector
from xorunify.guided.kind import Kind, Kinds
from xorunify.guided.kinds.powers.links import End, Exponents, Factor, Link, Path
from xorunify.guided.kinds.powers.orbits import Orbits
from xorunify.guided.kinds.powers.pairs import pair_off
from xorunify.guided.kinds.powers.steps import for_path, loop
from xorunify.guided.kinds.powers.trial import POWER, Trial
from xorunify.guided.rows import Why
from xorunify.guided.state import State
from xorunify.guided.step import Step
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.names import EXP
from xorunify_normalize.terms.term import Term, name_of


class _Telling(NamedTuple):
    """An entry of the agenda: a path that implies something new about its ends or its factors."""

    path: Path


class Powers(Kind):
    injective = False

    def __init__(
        self, powers: Sequence[Term], roots: Sequence[Term], nodes: Sequence[Term], for_proof: bool
    ) -> None:
        self._for_proof = for_proof
        self._links: list[Link] = []
        self._towers: dict[Term, tuple[End, list[Factor]]] = {}
        # g^a needs no column if it only occurs in g^a^b.
        self._inner = {term.args[0] for term in powers}.intersection(powers)
        if self._inner:
            uses = Counter(chain(roots, *(term.args for term in nodes)))
            self._inner = {base for base in self._inner if uses[base] == 1}

    def read(
        self, columns: Columns, position: int, term: Term, vectors: Mapping[Term, Vector]
    ) -> Vector:
        base, k = list(term.args)
        start, factors = (
            self._towers.pop(base) if base in self._inner else (End(vectors[base], base), [])
        )
        factors.append(Factor(position, 1 if name_of(term) == EXP else -1, vectors[k], k))
        if term in self._inner:
            self._towers[term] = start, factors
            return frozenset()  # Only the power above uses this term, and it reads `_towers`.
        columns.stand_ins[column := columns.new_variable()] = position
        self._links.append(Link(start, End(frozenset((column,)), term), factors))
        return frozenset((column,))

    def before_a_split(self, state: State) -> Step | None:
        while state.agenda:
            telling = state.agenda[-1]
            assert isinstance(telling, _Telling)
            if step := for_path(state, telling.path, self._for_loop):
                return step
            state.agenda.pop()
        return None

    def when_solved(self, state: State, kinds: Kinds, tick: Tick) -> Step | tuple[State, Kinds]:
        return self._for_orbits(self._links, state, kinds, tick)

    def _for_orbits(
        self, links: Sequence[Link], state: State, kinds: Kinds, tick: Tick
    ) -> Step | tuple[State, Kinds]:
        orbits = Orbits(links, state, tick)
        if not orbits.paths:
            if self._pairs_off(orbits) and (pairs := pair_off(state, orbits, tick)):
                return pairs
            trial = self._trial(state, orbits)
            return trial.state, kinds.including(POWER[0], trial)
        steps = [(s, path) for path in orbits.paths if (s := for_path(state, path, self._for_loop))]
        steps.sort(key=lambda found: -found[0].width())
        state.agenda += [_Telling(path) for _, path in steps]
        return steps[-1][0]

    # Diffie-Hellman overrides the following methods.

    def _for_loop(self, state: State, path: Path, exponents: Exponents, why: Why) -> Step | None:
        return loop(state, path, exponents, why)

    def _trial(self, state: State, orbits: Orbits) -> Trial:
        return Trial(state, orbits)

    def _pairs_off(self, orbits: Orbits) -> bool:
        """Whether to try `PairOff`. It pays from three undecided roots on, which have 8 cases.

        Version 2 of the proof format has no rule for it.
        """
        return not self._for_proof and len(self._links) > 2 and orbits.on_trial() > 2
