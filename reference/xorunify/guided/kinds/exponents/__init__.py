"""The powers of Diffie-Hellman. They form orbits as in `powers/`, but exponents are products.

Here a factor of an offset may itself be a product. So a loop does not pair off its factors, but
gives the relation that its offset is 1, unless it runs through neutral, which no exponent changes.
"""

from collections.abc import Iterable

from xorunify.guided.columns import Columns, Vector
from xorunify.guided.kind import Kinds
from xorunify.guided.kinds.exponents.steps import (
    FIXED_HEAD,
    Fixed,
    Moves,
    Returns,
    Shorten,
    notes_of,
)
from xorunify.guided.kinds.powers import Powers
from xorunify.guided.kinds.powers.links import Exponents, Link, Path, end, start
from xorunify.guided.kinds.powers.orbits import Orbits, is_plain
from xorunify.guided.kinds.powers.trial import Trial
from xorunify.guided.kinds.products.trial import multiplied
from xorunify.guided.rows import Why
from xorunify.guided.state import State
from xorunify.guided.step import Step
from xorunify_normalize.limits import Tick, require_small_products
from xorunify_normalize.terms.names import EXP
from xorunify_normalize.terms.term import NEUTRAL, ONE, App, Term, application


class GroupPowers(Powers):
    def _in_force(self, state: State) -> list[Link]:
        added, dropped = notes_of(state)
        return [link for link in (*self._links, *added) if link.power.vector not in dropped]

    def when_solved(self, state: State, kinds: Kinds, tick: Tick) -> Step | tuple[State, Kinds]:
        links: list[Link] = []
        moves: list[tuple[Path, int]] = []
        why = 0
        for link in self._in_force(state):
            base, power = map(state.rows.reduce, (link.base.vector, link.power.vector))
            fixed = [(v, way) for v, way in ((base, 1), (power, -1)) if _is_neutral(state, v)]
            if not fixed:
                links.append(link)
            elif base != power:
                vector, way = fixed[0]
                moves.append((path := [(link, way)], min(vector)))
                why |= link.why | state.rows.why(start(path).vector) | state.why_atoms(vector)
        return Fixed(why, moves) if moves else self._for_orbits(links, state, kinds, tick)

    def _for_loop(self, state: State, path: Path, exponents: Exponents, why: Why) -> Step | None:
        """The step drops the loop's first link as redundant, so all the others must be in force."""
        if not notes_of(state).dropped.isdisjoint(link.power.vector for link, _ in path):
            return None
        heads, here = state.columns.heads, state.rows.reduce(start(path).vector)
        if is_plain(here, state) and FIXED_HEAD not in map(heads.__getitem__, here):
            why |= state.rows.why(start(path).vector) | state.why_atoms(here)
            return Returns(why, path, exponents, state.columns.spare(), here)
        return Returns(why, path, exponents, state.columns.spare(), None)

    def _trial(self, state: State, orbits: Orbits) -> Trial:
        return GroupTrial(state, orbits)

    def _pairs_off(self, orbits: Orbits) -> bool:
        return True


def _is_neutral(state: State, vector: Vector) -> bool:
    return len(vector) == 1 and state.columns.heads.get(min(vector)) == FIXED_HEAD


class GroupTrial(Trial):
    def __init__(self, state: State, orbits: Orbits) -> None:
        super().__init__(state, orbits)
        self._size = 0

    def _leave_root(self, state: State, atom: int) -> Step | None:
        path, rows = self.powers[atom].path(), self._original.rows
        row = start(path).vector ^ end(path).vector
        if (known := self._apart.get(rows.reduce(row))) is None:
            return Moves(self._original.why_atoms(row), start(path), end(path))
        state.rigid[atom] |= known.why | rows.why(row ^ known.vectors[0])
        return None

    def keep_below(self, state: State, atom: int, argument: int) -> Step | None:
        """A power is larger than its root and its whole exponent, so that needs its own column."""
        power, columns = self.powers[atom], self._original.columns
        if not argument or len(power.exponents) == 1:
            return None
        new = columns.new_variable(), columns.new_variable()
        return Shorten(state.rigid[atom], power.path(), power.exponents, *new)

    def value(self, columns: Columns, atom: int, args: tuple[Term, ...]) -> Term:
        exponents = (n for _, n in self.powers[atom].exponents)
        power = raised(args[0], zip(args[1:], exponents, strict=True))
        self._size += len(power.args and power.args[-1].args)
        require_small_products(self._size)
        return power


def raised(base: Term, factors: Iterable[tuple[Term, int]]) -> Term:
    """Raises a normal form to a product of normal forms, each with an integer exponent."""
    if isinstance(base, App) and base.symbol == EXP and len(base.args) == 2:
        base, factors = base.args[0], [(base.args[1], 1), *factors]
    if base is NEUTRAL or (exponent := multiplied(factors)) is ONE:
        return base
    return application(EXP, (base, exponent))
