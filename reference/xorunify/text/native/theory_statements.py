"""The statements that add to the theory: `use`, `ac`, `comm` and `rule`."""

from difflib import get_close_matches
from typing import ClassVar, NamedTuple

from xorunify.text.native.scope import NamingError, Scope
from xorunify.text.native.term_parser import TermParser
from xorunify.text.native.tokens import CLOSING, OPENING, STATEMENT_ENDS
from xorunify_normalize.errors import InputError
from xorunify_normalize.terms.names import UNIT, XOR
from xorunify_normalize.terms.signature import Meaning
from xorunify_normalize.terms.term import App, subterms
from xorunify_normalize.theory.named import (
    DIFFIE_HELLMAN,
    EXPONENTIATION,
    NAMED,
    OWN_SYMBOLS,
    PAIRING,
)
from xorunify_normalize.theory.rules import Rule, RuleError
from xorunify_normalize.theory.theory import (
    PLAIN,
    Theory,
    ac_symbols,
    faults,
    notes_of,
    symbols_of,
    theory_of,
    untested,
    variadic_symbols,
    with_notes,
    with_sorts,
)
from xorunify_normalize.theory.widening import STAND_INS

_LONGEST_RULE = 500  # In tokens. Past these, the words of a rule get their names in order of use.


class _Axioms(NamedTuple):
    keyword: str  # "ac" or "comm"
    symbol: str


class TheoryStatements:
    """New symbols go into the parser's scope at once, and their laws into `theory` at `finish`."""

    powers: ClassVar[str] = DIFFIE_HELLMAN  # What a pairing brings with it.

    def __init__(self, parser: TermParser, theory: Theory) -> None:
        self._parser = parser
        self.theory = theory
        self.tests_rules = True
        parser.scope.sorts.update(theory.sorts)
        # Each named theory, rule and axiom of this section, with the token that states it.
        self._added: dict[str | Rule | _Axioms, int] = {}

    def begin(self) -> None:
        """Runs before the first statement. In Tamarin's notation, some theory is always there."""

    def takes_statement(self) -> bool:
        """These words are keywords only where a term that starts with them could not go on so."""
        parser = self._parser
        if (keyword := parser.items[parser.at]) not in ("use", "rule", "ac", "comm"):
            return False
        following = parser.items[parser.at + 1]
        is_operand = following in ("<", "{", "0") or parser.lexicon.is_name(following)
        if not is_operand or (following == XOR and self._is_sum_with_keyword()):
            return False
        parser.at += 1
        if keyword == "rule":
            self.read_rule("->", parser.scope.for_rule())
            return True
        while parser.items[parser.at] not in STATEMENT_ENDS:
            if keyword == "ac":
                self.add_ac(parser.word(at := parser.name()), at)
            elif keyword == "comm":
                self.add_comm(parser.word(at := parser.name()), at)
            else:
                at, name = parser.hyphenated_name()
                self.use(name, at)
            parser.takes(",")
        return True

    def _is_sum_with_keyword(self) -> bool:
        return self._parser.items[self._parser.at + 2] not in (*STATEMENT_ENDS, "(", ",")

    def use(self, name: str, at: int) -> None:
        tokens, scope = self._parser.tokens, self._parser.scope
        if name not in NAMED:
            raise tokens.error(at, f"no theory is named {name}", _theory_hint(name))
        if name == DIFFIE_HELLMAN and scope.has_stand_ins:
            scope.stand_in(UNIT)  # This has the question widened when it has been read.
            return
        if name == PAIRING:
            self.use(self.powers, at)
        self._added.setdefault(name, at)
        try:
            theory = PLAIN if name == PAIRING else theory_of((name,), ())
            for symbol in variadic_symbols(theory):
                scope.declare_variadic(symbol)
            scope.adopt(symbols_of(theory) or OWN_SYMBOLS.get(name, ()))
        except InputError as error:
            raise tokens.error(at, f"in this theory, {error}") from None
        scope.powers |= name in (EXPONENTIATION, DIFFIE_HELLMAN)
        scope.products |= name == DIFFIE_HELLMAN

    def add_ac(self, symbol: str, at: int) -> None:
        self._added.setdefault(_Axioms("ac", symbol), at)
        with self._parser.naming(at):
            self._parser.scope.declare_variadic(symbol)

    def add_comm(self, symbol: str, at: int) -> None:
        self._added.setdefault(_Axioms("comm", symbol), at)
        with self._parser.naming(at):
            self._parser.scope.declare(symbol, Meaning(variable=False, arity=2))

    def read_rule(self, arrow: str, own: Scope) -> None:
        """Reads the rule's sides in a scope of their `own`, since its variables are local."""
        parser = self._parser
        outer, start = parser.scope, parser.at
        if parser.takes("vars"):
            for at in parser.names_to_colon():
                name, _, sort = parser.word(at).partition(":")
                own.entries[name] = Meaning(variable=True, sort=sort or None)
            parser.require(":")
        own.expect(_up_to_end_of_rule(parser.items[parser.at : parser.at + _LONGEST_RULE]))
        parser.scope = own
        left = parser.term()
        parser.require(arrow)
        rule = Rule(left, parser.term())
        parser.scope = outer
        with parser.naming(start):
            self.add_rule(rule, start, own)

    def add_rule(self, rule: Rule, at: int, own: Scope | None = None) -> None:
        symbols = [t for t in subterms([rule.left, rule.right]) if isinstance(t, App)]
        if any(term.symbol in STAND_INS.values() for term in symbols):
            raise NamingError("this rule holds a symbol of Tamarin's powers, which rules may not")
        self._added.setdefault(rule, at)
        self._parser.scope.adopt(symbols, own)

    def finish(self) -> None:
        """Rules may be confluent only together, so they are tested when all are known."""
        if not self._added:
            return
        known: set[object] = {*self.theory.use, *self.theory.rules}
        known |= {_Axioms("ac", symbol) for symbol in ac_symbols(self.theory)}
        known |= {_Axioms("comm", symbol) for symbol in self.theory.comm}
        if not (added := {part: at for part, at in self._added.items() if part not in known}):
            return
        tokens = self._parser.tokens
        if self._parser.in_answer:
            raise tokens.error(min(added.values()), "an answer cannot add to the theory")
        use = (*self.theory.use, *(part for part in added if isinstance(part, str)))
        rules = (*self.theory.rules, *(part for part in added if isinstance(part, Rule)))
        axioms = [part for part in added if isinstance(part, _Axioms)]
        ac = (*self.theory.ac, *(symbol for keyword, symbol in axioms if keyword == "ac"))
        comm = (*self.theory.comm, *(symbol for keyword, symbol in axioms if keyword == "comm"))
        try:
            theory = with_sorts(self._theory_of(use, rules, ac, comm), self.theory.sorts)
        except RuleError as error:
            at = added[error.rule] if error.rule and error.rule in added else max(added.values())
            raise tokens.error(at, str(error)) from None
        self.theory = with_notes(theory, notes_of(self.theory))

    def _theory_of(
        self,
        use: tuple[str, ...],
        rules: tuple[Rule, ...],
        ac: tuple[str, ...],
        comm: tuple[str, ...],
    ) -> Theory:
        theory = untested(use, rules, ac, comm, self._parser.scope.has_stand_ins)
        for fault in self._faults(theory):
            raise fault
        return theory

    def _faults(self, theory: Theory) -> list[RuleError]:
        return faults(theory, self._parser.tick) if self.tests_rules else []


def _up_to_end_of_rule(tokens: list[str]) -> list[str]:
    """Only these are expected, so that a printed rule gets the same names whatever follows it."""
    depth, has_arrow = 0, False
    for at, token in enumerate(tokens):
        if has_arrow and not depth and token in STATEMENT_ENDS and tokens[at - 1] != "->":
            return tokens[:at]
        depth += (token in OPENING) - (token in CLOSING)
        has_arrow |= token == "->"
    return tokens


def _theory_hint(name: str) -> str:
    if name.lower() == XOR:
        return "XOR is always there"
    meant = get_close_matches(name, NAMED, n=1)
    return f"write {meant[0]}" if meant else f"there are {', '.join(NAMED)}"
