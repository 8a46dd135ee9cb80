"""What is derived from the laws of a theory. It is computed once, and kept with the theory."""

from dataclasses import replace
from functools import cached_property

from xorunify_normalize.terms.names import MULT, UNION
from xorunify_normalize.terms.signature import EMPTY, Signature
from xorunify_normalize.terms.term import ZERO, App, Term, name_of, subterms
from xorunify_normalize.theory.laws import law_table
from xorunify_normalize.theory.named import (
    DIFFIE_HELLMAN,
    EXPONENTIATION,
    MULTISETS,
    NAMED,
    OWN_SYMBOLS,
)
from xorunify_normalize.theory.rules import Rule, RuleError


class Compiled:
    """Theories that differ only in their sorts or notes can share one of these."""

    def __init__(self, use: tuple[str, ...], rules: tuple[Rule, ...], ac: tuple[str, ...]) -> None:
        self._use = use
        self.rules = tuple(dict.fromkeys([*(r for name in use for r in NAMED[name]), *rules]))
        self.by_symbol: dict[str, tuple[Rule, ...]] = {}
        for rule in self.rules:
            self.by_symbol[name_of(rule.left)] = (*self.by_symbol.get(name_of(rule.left), ()), rule)
        self.ac_symbols = (UNION, *ac) if MULTISETS in use else ac
        self.variadic = (MULT, *self.ac_symbols) if DIFFIE_HELLMAN in use else self.ac_symbols
        self.laws = law_table(use, self.by_symbol, self.ac_symbols)

    @cached_property
    def symbols(self) -> tuple[Term, ...]:
        symbols = [term for name in self._use for term in OWN_SYMBOLS.get(name, ())]
        symbols += [App(symbol, ZERO, ZERO) for symbol in self.ac_symbols]
        for rule in (rule for rules in self.by_symbol.values() for rule in rules):
            below = subterms([rule.left, rule.right])
            EMPTY.extended(below)  # This refuses a name with two meanings in one rule.
            symbols += [term for term in below if isinstance(term, App)]
        return tuple(symbols)

    @cached_property
    def signature(self) -> Signature:
        return self.added_to(EMPTY)

    def added_to(self, signature: Signature) -> Signature:
        if not (self._use or self.rules or self.ac_symbols):
            return signature
        signature = signature.with_variadic(self.variadic).extended(self.symbols)
        products = DIFFIE_HELLMAN in self._use
        return replace(signature, powers=products or EXPONENTIATION in self._use, products=products)

    def require_one_law_each(self) -> None:
        """Refuses a second law for an AC symbol, or for a symbol of powers or products."""
        if EXPONENTIATION in self._use and DIFFIE_HELLMAN in self._use:
            raise RuleError(
                "exponentiation and diffie-hellman exclude each other: a variable in an exponent "
                "is one factor under the first, and may be a product or 1 under the second"
            )
        owner = {
            name_of(term): f"{name_of(term)}, a symbol of {name}"
            for name in self._use
            for term in OWN_SYMBOLS.get(name, ())
        }
        for symbol in filter(owner.__contains__, self.ac_symbols):
            raise RuleError(f"{owner[symbol]}, cannot be declared AC")
        owner |= {symbol: f"the AC symbol {symbol}" for symbol in self.ac_symbols}
        for rule in self.rules if owner else ():
            for term in subterms([rule.left, rule.right]):
                if isinstance(term, App) and term.symbol in owner:
                    cause = f"holds {owner[term.symbol]}, which rules may not"
                    raise RuleError(f"the rule {rule} {cause}", rule)
