"""The trial in which powers are atoms, so that elimination and the occurs check apply to them."""

from collections.abc import Iterable
from functools import cached_property

from xorunify.guided.columns import Columns, Head, Vector
from xorunify.guided.kind import Kind
from xorunify.guided.kinds.powers.links import end, follow, start
from xorunify.guided.kinds.powers.orbits import Orbits
from xorunify.guided.kinds.powers.steps import Compare, Least
from xorunify.guided.printer import Printer
from xorunify.guided.rows import UNCONDITIONAL, Why
from xorunify.guided.state import Difference, State
from xorunify.guided.step import Step
from xorunify_normalize.limits import MAX_POWERS, require_few_powers
from xorunify_normalize.terms.names import EXP, ROOT
from xorunify_normalize.terms.order import in_order
from xorunify_normalize.terms.term import App, Term, application

POWER: Head = ("^", -1)  # All powers have one head.


class Trial(Kind):
    """A copy of a state in which each node but the root of its orbit equals a loose atom root^D.

    Those equations hold in every solution, and make no other columns equal. So a step that the copy
    needs is a step for the state itself, and the copy can be made anew each time that the orbits
    change.
    """

    loose = True
    injective = congruent = False

    def __init__(self, state: State, orbits: Orbits) -> None:
        self._original, self._written = state, orbits.written
        self._built: set[Term] = set()
        self.state = state.copy()
        self.state.columns = columns = state.columns.scratch()
        self.powers = {columns.spare(): power for power in orbits.powers()}
        self.state.added.update(dict.fromkeys(self.powers, 0))
        for atom, power in reversed(self.powers.items()):
            args = [power.orbit.root, *(k.vector for k, _ in power.exponents)]
            columns.define(atom, POWER, args, self.loose)
            self.state.pending.append((power.node | {atom}, UNCONDITIONAL))

    def make_rigid(self, state: State, atom: int) -> Step | None:
        """Returns a step towards showing that the node is a power above its root, if needed."""
        power, rows = self.powers[atom], self._original.rows
        if len(power.orbit.least) > 1:
            # The root that was guessed comes last, since the search has just got stuck with it.
            nodes = [*power.orbit.least[1:], power.orbit.least[0]]
            return Least(state.why_atoms(c for node in nodes for c in node.vector), nodes)
        path, root = power.path(), power.orbit.root
        _, why = follow(path, rows, self._written)
        why |= rows.why(start(path).vector) | rows.why(end(path).vector)
        why |= self._original.why_atoms(root)
        for fact in power.orbit.chain(power.node):
            why |= fact.why | rows.why(fact.low) | rows.why(fact.high)
        state.rigid[atom] = why
        if step := self._leave_root(state, atom):
            del state.rigid[atom]
        return step

    def _leave_root(self, state: State, atom: int) -> Step | None:
        """Returns a step towards showing that the node differs from its root, if needed."""
        exponents = self.powers[atom].exponents
        if sum(n for _, n in exponents):
            return None
        # The offset might still be zero, unless some factor is known not to cancel.
        steps = [self.keep_below(state, atom, i + 1) for i in range(len(exponents))]
        return None if None in steps else steps[0]

    def keep_below(self, state: State, atom: int, argument: int) -> Step | None:
        """A power is larger than its root, and than each factor that is known not to cancel."""
        if not argument:
            return None
        exponents, rows = self.powers[atom].exponents, self._original.rows
        factor, sign = exponents[argument - 1]
        for other, n in exponents:
            if n * sign < 0:
                row = factor.vector ^ other.vector
                if (known := self._apart.get(rows.reduce(row))) is None:
                    return Compare(0, factor, other)
                state.rigid[atom] |= known.why | rows.why(row ^ known.vectors[0])
        return None

    @cached_property
    def _apart(self) -> dict[Vector, Difference]:
        state = self._original
        return {state.rows.reduce(d.vectors[0]): d for _, d in state.different if d.pair is None}

    def decomposes(self, state: State, a: int, b: int) -> bool:
        return False

    def assume_equal(self, state: State, a: int, b: int, why: Why) -> list[Vector]:
        """Only equates the two nodes. The next trial joins their orbits, and finds what follows."""
        state.assume(row := self.powers[a].node ^ self.powers[b].node, why)
        return [row]

    def value(self, columns: Columns, atom: int, args: tuple[Term, ...]) -> Term:
        exponents = (n for _, n in self.powers[atom].exponents)
        return raised(args[0], zip(args[1:], exponents, strict=True), self._built)

    def introduce(self, say: Printer, atom: int) -> None:
        say.terms[atom] = self.powers[atom].written.term

    def left_over(self, columns: Columns, atom: int) -> str:
        return "an odd number of its summands are powers"


def raised(base: Term, factors: Iterable[tuple[Term, int]], built: set[Term]) -> Term:
    """Raises a normal form to normal factors. `built` collects the powers, which are limited."""
    exponents: dict[Term, int] = {}
    for factor, n in factors:
        exponents[factor] = exponents.get(factor, 0) + n
    while isinstance(base, App) and base.symbol in (EXP, ROOT) and len(base.args) == 2:
        sign = 1 if base.symbol == EXP else -1
        base, factor = base.args
        exponents[factor] = exponents.get(factor, 0) + sign
    ordered = in_order(exponents)
    for symbol, sign in (EXP, 1), (ROOT, -1):
        for factor in ordered:
            for _ in range(sign * exponents[factor]):
                built.add(base := application(symbol, (base, factor)))
    require_few_powers(len(built), MAX_POWERS)
    return base
