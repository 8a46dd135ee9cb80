"""Unification and matching modulo a whole theory, by variants.

To solve s =? t, take each variant of the two sides together, and unify its sides modulo B. A
normal solution is an instance of some variant, and makes that variant's sides equal modulo B. So a
result in which a value or a side is reducible is not needed. Equations are solved one at a time.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import TypeAlias

from xorunify.rewriting.cases import Cases
from xorunify.rewriting.isolating import isolations
from xorunify.rewriting.subsumption import Index, most_general
from xorunify.rewriting.units import with_unit
from xorunify_normalize.limits import Tick
from xorunify_normalize.modulo.matching import matchers
from xorunify_normalize.modulo.nodes import (
    VARIABLE,
    Algebra,
    Bindings,
    Equation,
    Node,
    Row,
    below,
    mask_of,
    variables,
)
from xorunify_normalize.modulo.presentation import Presentation
from xorunify_normalize.modulo.unification import unifiers
from xorunify_normalize.theory.theory import Theory, identities_of

# The values so far, and the sides of the equations that remain, all in normal form.
_State: TypeAlias = tuple[Row, list[Node]]


class Solver:
    def __init__(
        self, theory: Theory, tick: Tick, report: Callable[[Equation, int], None] | None = None
    ) -> None:
        """Each equation that needs variants is reported with their number."""
        self._report, self._rules = report, Presentation.of(theory, tick)
        self.algebra = self._rules.algebra
        self._cases = Cases(self._rules, lambda *_: None)
        self._variants: dict[Row, list[Row]] = {}
        self._frozen: dict[Row, Row] = {}

    def solutions(self, unknowns: Row, sides: Iterable[Node]) -> Iterator[Row]:
        """Lazily yields a complete set. The sides come in pairs, and a row has each value."""
        stack: list[Iterator[_State]] = [iter([self._under((unknowns, list(sides)), {})])]
        while stack:
            for state in stack[-1]:
                if (simple := self._simplified(state)) is None:
                    continue
                if simple[1]:
                    stack.append(self._split(simple))
                    break
                yield simple[0]
            else:
                stack.pop()

    def _under(self, state: _State, bindings: Bindings) -> _State:
        values, sides = state
        normal = list(map(self._cases.normal, self.algebra.instances((*values, *sides), bindings)))
        return tuple(normal[: len(values)]), normal[len(values) :]

    def _simplified(self, state: _State) -> _State | None:
        """Isolates variables and decomposes free symbols, which needs no choice."""
        (values, pending), hard, algebra = state, list[Node](), self.algebra
        seen: set[Equation] = set()  # Without this, shared subterms would be unfolded.
        while pending:
            algebra.tick()
            t, s = pending.pop(), pending.pop()
            if s is t or (s, t) in seen:
                continue
            if binding := next(chain(isolations(algebra, s, t), isolations(algebra, t, s)), None):
                values, pending = self._under((values, [*hard, *pending]), dict([binding]))
                hard, seen = [], set()
                continue
            seen.add((s, t))
            if not (self._keeps_its_top(s) and self._keeps_its_top(t)):
                hard += s, t
            elif s.symbol != t.symbol or not s.mask | t.mask:
                return None
            elif s.symbol in algebra.ac or s.symbol in algebra.comm or self._rules.rules(s.symbol):
                hard += s, t
            else:
                pending += (side for pair in zip(s.args, t.args, strict=True) for side in pair)
        return values, hard

    def _keeps_its_top(self, node: Node) -> bool:
        return not node.mask or not (node.symbol == VARIABLE or self._rules.rules(node.symbol))

    def _split(self, state: _State) -> Iterator[_State]:
        """Solves the equation with the fewest variables."""
        values, sides = state
        pairs = zip(sides[::2], sides[1::2], strict=True)
        equations = [(s, t) if s.mask else (t, s) for s, t in pairs]
        forms = [with_unit(self._rules, s, t) for s, t in equations]
        if any(form and form.has_a_stray() for form in forms):
            return
        at = min(range(len(equations)), key=lambda i: mask_of(equations[i]).bit_count())
        (s, t), form, used = equations.pop(at), forms[at], mask_of((*values, *sides))
        others = list(chain(*equations))
        if form is None:
            own = variables((s, t))
            for row in self._local(own, s, t):
                bindings = dict(zip(own, self.algebra.renamed(row, used), strict=True))
                yield self._under((values, others), bindings)
        elif others and not t.mask and (placements := form.placements(self.algebra)) is not None:
            yield from (self._under(state, bindings) for bindings in placements)
        else:
            for bindings, equal in form.cases(self.algebra, used):
                yield self._under((values, [*others, *chain(*equal)]), bindings)

    def _local(self, own: Row, s: Node, t: Node) -> Iterator[Row]:
        """The values of one equation's variables. Only t may be ground."""
        algebra, terms = self.algebra, (s, t) if t.mask else (s,)
        if terms not in self._variants:
            self._variants[terms] = self._cases.variants(own, terms, minimize=True)
        if self._report:
            self._report((s, t), len(self._variants[terms]))
        for variant in self._variants[terms]:
            if t.mask:
                found = unifiers(algebra, [(variant[-2], variant[-1])], mask_of(variant))
            else:
                found = matchers(algebra, [(variant[-1], t)])
            for bindings in found:
                if all(map(self._cases.is_normal, row := algebra.instances(variant, bindings))):
                    yield row[: len(own)]

    def matcher(self, general: Row, special: Row) -> Bindings | None:
        """Values for the variables of the first row that make it equal to the second."""
        algebra, own = self.algebra, variables(general)
        constants = {x: algebra.constant(f"'{x.serial}", x.sort) for x in variables(special)}
        if special not in self._frozen:
            self._frozen[special] = algebra.instances(special, constants)
        pairs = zip(general, self._frozen[special], strict=True)
        for row in self.solutions(own, (side for pair in pairs for side in pair)):
            thawed = {constant: x for x, constant in constants.items()}
            apart = algebra.renamed(row, mask_of(special))
            return {x: algebra.copy(t, thawed) for x, t in zip(own, apart, strict=True)}
        return None

    def minimal(self, rows: Sequence[Row]) -> list[Row]:
        """A minimal set with the same instances. Of equivalent rows, a smallest one remains."""
        kept: list[Row] = []
        flexible: list[Row] = []  # Any other row has only those instances that it has modulo B.
        if not rows[1:] or not any(map(mask_of, rows)):
            return list(dict.fromkeys(rows))
        for row in sorted(most_general(self.algebra, rows), key=_size):
            if any(self.matcher(general, row) is not None for general in flexible):
                continue
            if any(node.args and self._rules.rules(node.symbol) for node in below(row, {})):
                kept = [other for other in kept if self.matcher(row, other) is None]
                flexible = [*filter(set(kept).__contains__, flexible), row]
            kept.append(row)
        return kept


def _size(row: Row) -> int:
    return sum(len(node.args) for node in below(row, {}))


class _IndexModuloIdentities(Index):
    """With the attribute `id:`, Maude compares variants modulo the identity too."""

    def __init__(self, algebra: Algebra, rows: Sequence[Row], solver: Solver) -> None:
        super().__init__(algebra, rows)
        self._solver, self._copies = solver, dict[Node, Node]()

    def _first(self, row: Row, profiles: set[int], among: int) -> tuple[int, Bindings] | None:
        if found := super()._first(row, profiles, among):
            return found
        for number in (n for n in range(len(self._rows)) if among >> n & 1):
            matcher = self._solver.matcher(self._copied(self._rows[number]), self._copied(row))
            if matcher is not None:
                copy = self._algebra.copy
                return number, {copy(x, {}): copy(value, {}) for x, value in matcher.items()}
        return None

    def _copied(self, row: Row) -> Row:
        return tuple([self._solver.algebra.copy(node, self._copies) for node in row])


def index_of_variants(algebra: Algebra, rows: Sequence[Row]) -> Index:
    if (identities := identities_of(algebra.theory)) is None:
        return Index(algebra, rows)
    return _IndexModuloIdentities(algebra, rows, Solver(identities, algebra.tick))
