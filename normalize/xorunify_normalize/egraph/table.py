"""Terms as the flat tables that the egglog program reads.

egglog overflows its stack on one deep expression, so nodes are numbered. Symbols are numbered too,
so that no text of the user's reaches egglog. Nothing is cancelled, sorted or dropped here: the only
liberty is where the brackets of a long sum go.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import islice
from typing import TypeAlias, TypeVar

from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.names import EXP, INV, XOR
from xorunify_normalize.terms.sums import inner_sums, spliced
from xorunify_normalize.terms.term import NEUTRAL, ONE, ZERO, App, Term, name_of, subterms
from xorunify_normalize.theory.theory import (
    Theory,
    all_rules,
    has_products,
    is_bag,
    is_power,
    is_product,
    rules_by_symbol,
)

_T = TypeVar("_T")
# A name, or a symbol with its arity. That of an AC symbol counts as 2.
Head: TypeAlias = Term | tuple[str, int]
# The columns of a row, after the first: that is the number of the node that the row denotes.
Row: TypeAlias = tuple[int, ...]

# The number of the free symbol that bundles the arguments of a symbol with more than two.
BUNDLE = 0
# Every engine starts with the rows (free n n 0 0) for 0 < n < NAMES, which saves an iteration.
NAMES = 64
# How many names a row of `block` adds up; see `programs.py`.
BLOCK = 64


def head_of(term: Term) -> Head:
    return (name_of(term), len(term.args)) if term.args else term


@lru_cache(maxsize=16)
def rule_symbols(theory: Theory) -> dict[Head, int]:
    """Those of the rules, and neutral, have the same numbers in the program and in every table."""
    nodes = subterms(side for rule in all_rules(theory) for side in (rule.left, rule.right))
    heads = {t.symbol: head_of(t) for t in nodes if isinstance(t, App) and t.symbol != INV}
    # Sorted, since equal theories may list their rules in different orders.
    listed = [*[NEUTRAL] * has_products(theory), *map(heads.__getitem__, sorted(heads))]
    return {head: number for number, head in enumerate(listed, 1)}


class Table:
    """For each relation, the node that each row denotes. Nodes count from `first` up to `end`."""

    def __init__(self, roots: Sequence[Term], theory: Theory, first: int, tick: Tick) -> None:
        self.relations: defaultdict[str, dict[Row, int]] = defaultdict(dict)
        self.symbols = dict(rule_symbols(theory))
        self.theory = theory
        self.first = self.end = first
        self.nodes: dict[Term, int] = {ZERO: 0}
        nodes = subterms(roots)
        if has_products(theory) and ONE in nodes:
            self.nodes[ONE] = self._row("one", ())
        compound = [term for term in nodes if term.args]
        inner = inner_sums(roots, compound)
        for term in compound:
            tick()
            if name_of(term) != XOR:
                self.nodes[term] = self._application(term, theory)
            elif term not in inner:
                self.nodes[term] = self._sum(spliced(term, inner), tick)
        self.roots = [self._node(root) for root in roots]

    def size(self) -> int:
        """The nodes, and the names in blocks."""
        return self.end - self.first + BLOCK * len(self.relations.get("block", ()))

    def texts(self, slices: list[dict[str, int]]) -> list[dict[str, str]]:
        """Tab-separated lines. A slice says how many further rows to take from each relation."""
        lines = {name: _lines(rows) for name, rows in self.relations.items()}
        return [{name: "".join(islice(lines[name], n)) for name, n in s.items()} for s in slices]

    def _application(self, term: Term, theory: Theory) -> int:
        name, args = name_of(term), [self._node(arg) for arg in term.args]
        if is_product(term, theory):
            times = balanced(args, lambda x, y: self._row("times", (x, y)), 0)
            return times if len(args) > 1 else self._row("recip", (*args,))
        if has_products(theory) and is_power(term, theory):
            exponent = args[1] if name == EXP else self._row("recip", (args[1],))
            return self._row("raise", (args[0], exponent))
        if name == INV or is_power(term, theory):
            return self._row(name, tuple(args))
        if is_bag(term, theory):
            symbol = self.symbols.setdefault((name, 2), len(self.symbols) + 1)
            return balanced(args, lambda x, y: self._row("join", (symbol, x, y)), 0)
        rest = balanced(args[1:], lambda x, y: self._row("free", (BUNDLE, x, y)), 0)
        relation = "call" if name in rules_by_symbol(theory) else "free"
        return self._row(relation, (self._symbol(term), args[0], rest))

    def _sum(self, summands: Sequence[Term], tick: Tick) -> int:
        if len(summands) < BLOCK:
            return balanced([self._node(t) for t in summands], self._plus, 0)
        parts: list[int] = []
        for start in range(0, len(summands), BLOCK):
            tick()
            block = summands[start : start + BLOCK]
            if len({t for t in block if not t.args and t not in (ZERO, ONE)}) == BLOCK:
                parts.append(self._row("block", tuple(map(self._symbol, block))))
            else:
                parts.append(balanced([self._node(t) for t in block], self._plus, 0))
        return balanced(parts, self._plus, 0)

    def _plus(self, x: int, y: int) -> int:
        return self._row("plus", (x, y))

    def _node(self, term: Term) -> int:
        if (node := self.nodes.get(term)) is None:  # A name gets its node when it is first used.
            symbol = self._symbol(term)
            node = symbol if symbol < NAMES else self._row("free", (symbol, 0, 0))
            self.nodes[term] = node
        return node

    def _symbol(self, term: Term) -> int:
        return self.symbols.setdefault(head_of(term), len(self.symbols) + 1)

    def _row(self, relation: str, row: Row) -> int:
        node = self.relations[relation].setdefault(row, self.end)
        self.end += node == self.end
        return node


def _lines(rows: dict[Row, int]) -> Iterator[str]:
    line = "%d" + "\t%d" * len(next(iter(rows))) + "\n"
    return (line % (node, *row) for row, node in rows.items())


def balanced(parts: list[_T], join: Callable[[_T, _T], _T], empty: _T) -> _T:
    """A balanced tree, since a comb over n summands would build sets of total size n²/2."""
    if len(parts) == 2:
        return join(*parts)
    while len(parts) > 1:
        odd_one = parts[len(parts) // 2 * 2 :]
        parts = [*map(join, parts[::2], parts[1::2]), *odd_one]
    return parts[0] if parts else empty
