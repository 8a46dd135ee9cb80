"""Encodes equations as columns and rows."""

from collections.abc import Iterator, Sequence

from xorunify.guided.columns import Columns, Vector
from xorunify.guided.kind import FREE, Kinds
from xorunify_normalize.limits import Tick, require_few_summands
from xorunify_normalize.terms.names import XOR
from xorunify_normalize.terms.sums import inner_sums, spliced
from xorunify_normalize.terms.term import Equation, Term, Var, sides_of

_SMALL = 64  # With so few subterms, flattening nested sums first does not pay.


def encode(equations: Sequence[Equation], columns: Columns, kinds: Kinds, tick: Tick) -> None:
    """Fills in `columns`, which must be new and have the equations' subterms as its nodes."""
    nodes, size = columns.nodes, columns.size
    inner = inner_sums(sides_of(equations), nodes) if size > _SMALL else set()
    vectors: dict[Term, Vector] = {}
    summands = 0
    for position, term in enumerate(nodes if size <= _SMALL else _ticking(nodes, tick)):
        if term in kinds.by_term:
            vectors[term] = kinds.by_term[term].read(columns, position, term, vectors)
        elif isinstance(term, Var):
            columns.variables[position - size] = term
            vectors[term] = frozenset((position - size,))
        elif term.symbol != XOR:
            kind = kinds.by_symbol.get(term.symbol, FREE)
            vectors[term] = kind.read(columns, position, term, vectors)
        elif term not in inner:
            total: set[int] = set()
            for summand in spliced(term, inner) if inner else term.args:
                total ^= vectors[summand]
            vectors[term] = frozenset(total)
            if size > _SMALL:
                require_few_summands(summands := summands + len(total))
    columns.atoms = list(columns.heads)
    columns.rows = [vectors[left] ^ vectors[right] for left, right in equations]


def _ticking(nodes: Sequence[Term], tick: Tick) -> Iterator[Term]:
    for first in range(0, len(nodes), 256):
        tick()
        yield from nodes[first : first + 256]
