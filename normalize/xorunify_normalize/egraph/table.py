"""Terms as the flat table that the egglog program reads.

egglog overflows its stack on one deep expression, so nodes are numbered. Symbols are numbered too,
so that no text of the user's reaches egglog. Nothing is cancelled, sorted or dropped here: the only
liberty is where the brackets go in a sum, a product or an AC term with many arguments.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import TypeAlias, TypeVar

from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.names import EXP, INV
from xorunify_normalize.terms.sums import inner_sums, spliced
from xorunify_normalize.terms.term import NEUTRAL, App, Term, name_of, subterms
from xorunify_normalize.theory.theory import (
    Theory,
    all_rules,
    has_products,
    law_of,
    once_per_theory,
)

_T = TypeVar("_T")
# What gets a symbol's number: a name (a variable or a constant), or a symbol with its arity.
# The arity of an AC symbol counts as 2.
Head: TypeAlias = Term | tuple[str, int]
# An input relation of the program, a symbol, and two operands. Unused columns are zero.
Row: TypeAlias = tuple[str, int, int, int]

# The number of the free symbol that bundles the arguments of a symbol with more than two.
BUNDLE = 0
# In every engine, the node n is the name with the number n, for 0 < n < NAMES. That saves a query
# the iteration in which its names would get their normal forms.
NAMES = 64
# How many names a row of the relation `block` adds up; see `programs.py`.
BLOCK = 64

_LINE = "%d\t%s\t%d\t%d\t%d\n"
_BLOCK_LINE = "%d" + "\t%d" * BLOCK + "\n"


def head_of(term: Term) -> Head:
    return (name_of(term), len(term.args)) if term.args else term


@once_per_theory
def rule_symbols(theory: Theory) -> dict[Head, int]:
    """The numbers that the program and all tables share: for neutral, and the rules' symbols."""
    nodes = subterms(side for rule in all_rules(theory) for side in (rule.left, rule.right))
    heads = {t.symbol: head_of(t) for t in nodes if isinstance(t, App) and t.symbol != INV}
    listed = [*[NEUTRAL] * has_products(theory), *map(heads.__getitem__, sorted(heads))]
    return {head: number for number, head in enumerate(listed, 1)}


class Table:
    """The node that each row or block denotes. New nodes count from `first` up to `end`.

    A row that the engine has `kept` takes its node from there. A row comes after its operands.
    """

    def __init__(
        self, roots: Sequence[Term], theory: Theory, kept: Mapping[Row, int], first: int, tick: Tick
    ) -> None:
        self.rows: dict[Row, int] = {}
        self.blocks: dict[tuple[int, ...], int] = {}
        self.symbols = dict(rule_symbols(theory))
        self.theory = theory
        self.end = first
        self.nodes: dict[Term, int] = {}
        compound = [term for term in subterms(roots) if term.args]
        self._kept, self._inner, self._tick = kept, inner_sums(roots, compound), tick
        for term in compound:
            tick()
            if term not in self._inner:
                self.nodes[term] = self._translated(term)
        self.roots = [self._node(root) for root in roots]

    def text_of_blocks(self) -> str:
        return "".join([_BLOCK_LINE % (node, *names) for names, node in self.blocks.items()])

    def _node(self, term: Term) -> int:
        """A term without arguments gets its node only now, since a name in a block needs none."""
        if (node := self.nodes.get(term)) is None:
            node = self.nodes[term] = self._translated(term)
        return node

    def _translated(self, term: Term) -> int:
        """Adds the rows for the symbol on top. Its compound arguments have their nodes already."""
        match law_of(term, self.theory):
            case "xor":
                return self._sum(spliced(term, self._inner))
            case "free" | None:
                return self._application("free", term) if term.args else self._name(term)
            case "rules":
                return self._application("call", term) if term.args else self._name(term)
            case "inverse":
                return self._row("inv", 0, self._node(term.args[0]))
            case "ac":
                symbol = self._symbol((name_of(term), 2))
                return self._tree("join", symbol, map(self._node, term.args))
            case "comm" | "wide":
                raise AssertionError(f"{name_of(term)} lies beyond the class")
            case "product":
                if len(term.args) > 1:
                    return self._tree("times", 0, map(self._node, term.args))
                return self._row("recip" if term.args else "one", 0, *map(self._node, term.args))
            case "power":
                return self._power(name_of(term), *map(self._node, term.args))

    def _name(self, term: Term) -> int:
        name = self.symbols.setdefault(term, len(self.symbols) + 1)
        return name if name < NAMES else self._row("free", name)

    def _application(self, relation: str, term: Term) -> int:
        args = list(map(self._node, term.args))
        if len(args) > 2:
            args[1:] = [self._tree("free", BUNDLE, args[1:])]
        return self._row(relation, self._symbol(head_of(term)), *args)

    def _power(self, name: str, base: int, exponent: int) -> int:
        if not has_products(self.theory):
            return self._row(name, 0, base, exponent)
        exponent = exponent if name == EXP else self._row("recip", 0, exponent)
        return self._row("raise", 0, base, exponent)

    def _sum(self, summands: Sequence[Term]) -> int:
        if len(summands) < BLOCK:
            return self._tree("plus", 0, map(self._node, summands))
        parts: list[int] = []
        for start in range(0, len(summands), BLOCK):
            self._tick()
            block = summands[start : start + BLOCK]
            names = {t for t in block if not t.args and law_of(t, self.theory) in ("free", None)}
            if len(names) == BLOCK:
                parts.append(self._block(block))
            else:
                parts.append(self._tree("plus", 0, map(self._node, block)))
        return self._tree("plus", 0, parts)

    def _tree(self, relation: str, symbol: int, nodes: Iterable[int]) -> int:
        if len(parts := [*nodes]) == 2:  # The usual case, for which this is much faster.
            return self._row(relation, symbol, *parts)
        return balanced(parts, partial(self._row, relation, symbol), 0)

    def _symbol(self, head: Head) -> int:
        return self.symbols.setdefault(head, len(self.symbols) + 1)

    def _row(self, relation: str, symbol: int, x: int = 0, y: int = 0) -> int:
        row = relation, symbol, x, y
        node = self.rows.setdefault(row, self._kept.get(row, self.end))
        self.end += node == self.end
        return node

    def _block(self, names: Sequence[Term]) -> int:
        node = self.blocks.setdefault(tuple(map(self._symbol, names)), self.end)
        self.end += node == self.end
        return node


def text_of(rows: Iterable[Row], nodes: Mapping[Row, int]) -> str:
    """The rows, each after its node, as egglog's `input` reads them for the relation `row`."""
    return "".join([_LINE % (nodes[row], *row) for row in rows])


def balanced(parts: list[_T], join: Callable[[_T, _T], _T], empty: _T) -> _T:
    """A balanced tree, since a comb over n summands would build sets of total size n²/2."""
    while len(parts) > 1:
        odd_one = parts[len(parts) // 2 * 2 :]
        parts = [*map(join, parts[::2], parts[1::2]), *odd_one]
    return parts[0] if parts else empty
