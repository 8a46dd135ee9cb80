"""Reads normal forms out of egglog, as terms. Deciding equality needs none of this."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, TypeAlias

from xorunify_normalize.egraph.table import BUNDLE, Head
from xorunify_normalize.limits import MAX_POWERS, Tick, require_few_powers
from xorunify_normalize.terms.order import in_order, sorted_bag, sorted_product, sorted_sum
from xorunify_normalize.terms.term import App, Term, exp, inv, root
from xorunify_normalize.theory.theory import Theory, has_products

if TYPE_CHECKING:
    from egglog.bindings import Value

    from xorunify_normalize.egraph.engine import Engine

# What the function `symbol` gives for an atom that is not free; see `programs.py`.
_INVERSE, _POWER, _BAG, _PRODUCT = -1, -2, -3, -4

# The parts of an atom: its symbol, the sums below it, and how often each factor or element occurs.
# That count is negative for a factor below the line.
_Atom: TypeAlias = "tuple[int, list[Value], Sequence[int]]"


def read(engine: Engine, terms: Sequence[Term], theory: Theory, tick: Tick) -> list[Term]:
    roots, heads = engine.evaluate(terms, theory, tick)
    engine.run("(run expose)")
    return _Extraction(engine, heads, has_products(theory), tick).terms(roots)


class _Extraction:
    def __init__(self, engine: Engine, heads: Sequence[Head], products: bool, tick: Tick) -> None:
        self._engine = engine
        self._heads = heads
        self._products = products
        self._tick = tick
        # A sum or an atom stands for one term, or for several if it bundles arguments.
        self._sums: dict[Value, tuple[Term, ...]] = {}
        self._atoms: dict[Value, tuple[Term, ...]] = {}
        self._powers: dict[tuple[Term, Term, bool], Term] = {}

    def terms(self, roots: list[Value]) -> list[Term]:
        """Builds the terms from the bottom up, with a stack, since they may be deep."""
        stack = list(roots)
        while stack:
            if stack[-1] in self._sums:
                stack.pop()
                continue
            atoms = self._engine.egraph.value_to_set(top := stack[-1])
            for atom in atoms:
                self._tick()
                if atom not in self._atoms:
                    parts = self._parts(atom)
                    if missing := [s for s in parts[1] if s not in self._sums]:
                        stack += missing
                    else:
                        self._atoms[atom] = self._built(*parts)
            if stack[-1] is top:
                built = [self._atoms[atom] for atom in atoms]
                self._sums[top] = (
                    built[0] if len(built) == 1 else (sorted_sum(t for (t,) in built),)
                )
        return [self._sums[value][0] for value in roots]

    def _parts(self, atom: Value) -> _Atom:
        part = partial(self._engine.lookup, argument=atom)
        symbol = self._engine.egraph.value_to_i64(part("symbol"))
        if symbol == _INVERSE:
            return symbol, [part("first")], ()
        if symbol == _BAG:
            counts = Counter(self._engine.egraph.value_to_multiset(part("members")))
            return self._engine.egraph.value_to_i64(part("operator")), [*counts], [*counts.values()]
        if symbol not in (_POWER, _PRODUCT):
            return symbol, [part("first"), part("second")], ()
        factors = Counter(self._engine.egraph.value_to_multiset(part("above")))
        factors.subtract(self._engine.egraph.value_to_multiset(part("below")))
        return (
            symbol,
            [part("first"), *factors] if symbol == _POWER else [*factors],
            list(factors.values()),
        )

    def _built(self, symbol: int, sums: list[Value], counts: Sequence[int]) -> tuple[Term, ...]:
        args = tuple(term for value in sums for term in self._sums[value])
        if symbol == BUNDLE:
            return args
        if symbol == _INVERSE:
            return (inv(args[0]),)
        if symbol == _PRODUCT:
            return (sorted_product(dict(zip(args, counts, strict=True))),)
        if symbol == _POWER:
            base, exponents = args[0], dict(zip(args[1:], counts, strict=True))
            return (
                exp(base, sorted_product(exponents))
                if self._products
                else self._power(base, exponents),
            )
        head = self._heads[symbol - 1]
        if not isinstance(head, tuple):
            return (head,)
        if counts:
            return (sorted_bag(head[0], dict(zip(args, counts, strict=True))),)
        return (App(head[0], *args[: head[1]]),)

    def _power(self, term: Term, counts: dict[Term, int]) -> Term:
        """Applies exp for each factor above the line, in order, then root for each below it."""
        for factor in sorted(in_order(counts), key=lambda k: counts[k] < 0):
            for _ in range(abs(counts[factor])):
                self._tick()
                if (key := (term, factor, counts[factor] > 0)) not in self._powers:
                    self._powers[key] = (exp if key[2] else root)(term, factor)
                    require_few_powers(len(self._powers), MAX_POWERS)
                term = self._powers[key]
        return term
