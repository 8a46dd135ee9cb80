"""What is derived from the laws of a theory. It is computed once, and kept with the theory."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property

from xorunify_normalize.terms.names import EM, MULT, PMULT, UNION
from xorunify_normalize.terms.signature import EMPTY, Signature
from xorunify_normalize.terms.term import ZERO, App, Term, name_of, subterms
from xorunify_normalize.theory.laws import law_table
from xorunify_normalize.theory.named import (
    DIFFIE_HELLMAN,
    EXPONENTIATION,
    MULTISETS,
    NAMED,
    OWN_SYMBOLS,
    PAIRING,
)
from xorunify_normalize.theory.rule_class import beyond_the_class
from xorunify_normalize.theory.rules import Rule, RuleError


class Compiled:
    """Theories that differ only in their sorts or notes can share one of these.

    `beyond` gives the cause for each symbol that lies beyond the class. `by_symbol` has the rules
    of the other symbols, and `wide` the remaining rules.
    """

    def __init__(
        self,
        use: tuple[str, ...],
        rules: tuple[Rule, ...],
        ac: tuple[str, ...],
        comm: tuple[str, ...] = (),
        has_subsorts: bool = False,
    ) -> None:
        self._use, self._stated_comm = use, comm
        self.rules = tuple(dict.fromkeys([*(r for name in use for r in NAMED[name]), *rules]))
        self.ac_symbols = (UNION, *ac) if MULTISETS in use else ac
        self.variadic = (MULT, *self.ac_symbols) if DIFFIE_HELLMAN in use else self.ac_symbols
        self.comm = (EM, *comm) if PAIRING in use else comm
        self._owner = {name_of(t): name for name in use for t in OWN_SYMBOLS.get(name, ())}
        self.by_head: dict[str, tuple[Rule, ...]] = {}
        for rule in self.rules:
            self.by_head[name_of(rule.left)] = (*self.by_head.get(name_of(rule.left), ()), rule)
        pairing = {symbol: f"{symbol} is of {PAIRING}" for symbol in (PMULT, EM) if PAIRING in use}
        given = {symbol: f"{symbol} is commutative" for symbol in comm} | pairing
        given |= dict.fromkeys(self.by_head if has_subsorts else (), "the rules have subsorts")
        self.beyond = beyond_the_class(self.rules, given, {*self._owner, *self.ac_symbols})
        self.by_symbol = {f: own for f, own in self.by_head.items() if f not in self.beyond}
        self.wide = tuple(rule for rule in self.rules if name_of(rule.left) in self.beyond)
        wide_heads = [*pairing, *(name_of(rule.left) for rule in self.wide)]
        self.laws = law_table(use, self.by_symbol, self.ac_symbols, comm, wide_heads)
        self.sorts = {term.sort for term in _subterms(self.wide) if term.sort}
        # These keep the results of tests that can take seconds.
        self.converges = False
        self.terminates: bool | None = None

    @cached_property
    def symbols(self) -> tuple[Term, ...]:
        symbols = [term for name in self._use for term in OWN_SYMBOLS.get(name, ())]
        symbols += [App(symbol, ZERO, ZERO) for symbol in (*self.ac_symbols, *self._stated_comm)]
        for rule in (rule for rules in self.by_head.values() for rule in rules):
            below = subterms([rule.left, rule.right])
            # This refuses a name with two meanings in one rule.
            EMPTY.with_variadic(self.variadic).extended(below)
            symbols += [term for term in below if isinstance(term, App)]
        return tuple(symbols)

    @cached_property
    def signature(self) -> Signature:
        return self.added_to(EMPTY)

    def added_to(self, signature: Signature) -> Signature:
        if not (self._use or self.rules or self.ac_symbols or self.comm):
            return signature
        signature = signature.with_variadic(self.variadic).extended(self.symbols)
        products = DIFFIE_HELLMAN in self._use
        return replace(signature, powers=products or EXPONENTIATION in self._use, products=products)

    def require_one_law_each(self, *, tamarin_powers: bool) -> None:
        """Refuses further laws for the symbols of a named theory, and two kinds of axioms."""
        if EXPONENTIATION in self._use and DIFFIE_HELLMAN in self._use:
            raise RuleError(
                "exponentiation and diffie-hellman exclude each other: a variable in an exponent "
                "is one factor under the first, and may be a product or 1 under the second"
            )
        if EXPONENTIATION in self._use and PAIRING in self._use and not tamarin_powers:
            raise RuleError(f"{PAIRING} brings diffie-hellman, which excludes exponentiation")
        owned = {symbol: f"{symbol}, a symbol of {name}" for symbol, name in self._owner.items()}
        for what, symbols in ("AC", self.ac_symbols), ("commutative", self._stated_comm):
            for symbol in filter(owned.__contains__, symbols):
                raise RuleError(f"{owned[symbol]}, cannot be declared {what}")
        for symbol in filter(self.ac_symbols.__contains__, self._stated_comm):
            raise RuleError(f"{symbol} is declared AC, and so cannot be just commutative")
        for rule in self.wide:
            if (head := name_of(rule.left)) in owned:
                raise RuleError(
                    f"the rule {rule} rewrites {owned[head]}, which rules may not", rule
                )
            for term in _subterms([rule]) if EXPONENTIATION in self._use else ():
                if isinstance(term, App) and term.symbol in owned:
                    cause = f"holds {owned[term.symbol]}, which rules may not under exponentiation"
                    raise RuleError(f"the rule {rule} {cause}", rule)
        if self.wide:  # This refuses a symbol with axioms and the wrong number of arguments.
            self.added_to(EMPTY)


def _subterms(rules: Iterable[Rule]) -> Iterator[Term]:
    return (term for rule in rules for term in subterms([rule.left, rule.right]))
