"""Refuses terms that reach a gap, which is a law of a model that its theory lacks.

Terms reach their own symbols, and both sides of each rule whose head they reach: rewriting brings
in the right side, and narrowing the left. Under a substitution in normal form, no other rule
applies to them. So their solutions do not depend on a law whose head they do not reach.
"""

from collections.abc import Iterable

from xorunify_normalize.errors import InputError
from xorunify_normalize.terms.term import App, Term, subterms
from xorunify_normalize.theory.theory import Theory, notes_of, rules_by_head


class GapError(InputError):
    """`symbol` is the symbol in the terms that leads to the gap."""

    def __init__(self, cause: str, symbol: str = "") -> None:
        super().__init__(cause)
        self.symbol = symbol


def require_no_gap(terms: Iterable[Term], theory: Theory) -> None:
    if not (gaps := notes_of(theory).gaps):
        return
    origins = _reached(terms, theory)
    for symbols, cause in gaps:
        if all(symbol in origins for symbol in symbols):
            origin = origins[symbols[0]]
            way = "" if origin == symbols[0] else f"the rules for {origin} bring in {symbols[0]}: "
            raise GapError(way + cause, origin)


def _reached(terms: Iterable[Term], theory: Theory) -> dict[str, str]:
    """Maps each symbol that the terms reach to a symbol of theirs that leads to it."""
    pending = _symbols(terms)
    origins = dict(zip(pending, pending, strict=True))
    while pending:
        head = pending.pop()
        for rule in rules_by_head(theory).get(head, ()):
            new = [symbol for symbol in _symbols([rule.left, rule.right]) if symbol not in origins]
            origins |= dict.fromkeys(new, origins[head])
            pending += new
    return origins


def _symbols(terms: Iterable[Term]) -> list[str]:
    return list(dict.fromkeys(term.symbol for term in subterms(terms) if isinstance(term, App)))
