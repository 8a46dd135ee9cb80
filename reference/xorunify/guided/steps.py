"""The inferences. Every solution of a state is a solution of one of its step's cases.

`cases` may change the state that it is given, and the caller may change each state that it gets.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from xorunify.guided.columns import Pair, Vector
from xorunify.guided.state import State

# What a case assumes: that a pair is equal, an orientation, or nothing new.
Label: TypeAlias = Pair | Literal["kept", "flipped", "next"]
Cases: TypeAlias = Iterable[tuple[Label, State]]


@dataclass(slots=True)
class Merge:
    """The rows make two atoms with one head equal, or their arguments. Each implies the other."""

    pair: Pair

    def cases(self, state: State) -> Cases:
        state.merge(*self.pair)
        return [("next", state)]


@dataclass(slots=True)
class Flip:
    """u = inv(t) iff t = inv(u). This pays when t holds a variable to solve for."""

    atom: int

    def cases(self, state: State) -> Cases:
        state.flip(self.atom)
        return [("next", state)]


@dataclass(slots=True)
class Orient:
    """Exactly one of inv(t) and t has inv on top in normal form."""

    atom: int

    def cases(self, state: State) -> Cases:
        kept = state.copy()
        kept.oriented |= {self.atom}
        yield "kept", kept
        state.oriented |= {state.flip(self.atom)}
        yield "flipped", state


@dataclass(slots=True)
class Parity:
    """Oriented atoms sum to zero, but the head of this one occurs an odd number of times."""

    row: Vector
    atom: int

    def cases(self, state: State) -> Cases:
        return []


@dataclass(slots=True)
class Cancel:
    """Oriented atoms sum to zero, so this one equals another with its head."""

    row: Vector
    atom: int
    pairs: list[Pair]

    def cases(self, state: State) -> Cases:
        return _one_pair_is_equal(self.pairs, state)


@dataclass(slots=True)
class Cycle:
    """Each of these atoms has a witness: a sum of oriented atoms that includes it, and that equals
    a sum of arguments of these atoms. The largest is in no such argument, so it cancels.
    """

    witnesses: dict[int, Vector]
    pairs: list[Pair]

    def cases(self, state: State) -> Cases:
        return _one_pair_is_equal(self.pairs, state)


@dataclass(slots=True)
class Clash:
    """The rows make a pair equal that an earlier case has covered."""

    pair: Pair

    def cases(self, state: State) -> Cases:
        return []


Step: TypeAlias = Merge | Flip | Orient | Parity | Cancel | Cycle | Clash


def _one_pair_is_equal(pairs: Sequence[Pair], state: State) -> Iterator[tuple[Label, State]]:
    """Each case assumes that its pair is the first that is equal."""
    for remaining, pair in enumerate(pairs, start=1 - len(pairs)):
        case = state.copy() if remaining else state
        case.merge(*pair)
        case.assumed += (pair,)
        yield pair, case
        state.different += (pair,)
