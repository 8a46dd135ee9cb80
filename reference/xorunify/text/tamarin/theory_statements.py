"""The theory that a text in Tamarin's notation comes to, with a gap for each law that it lacks."""

import re
from itertools import islice
from typing import ClassVar

from xorunify.text.native.scope import NamingError, Scope
from xorunify.text.native.theory_statements import TheoryStatements
from xorunify.text.tamarin import gaps
from xorunify.text.tamarin.lists import Lists
from xorunify.text.tamarin.term_parser import TamarinParser
from xorunify_normalize.terms.names import INV, UNION
from xorunify_normalize.terms.signature import meaning_of
from xorunify_normalize.terms.term import App, name_of, subterms
from xorunify_normalize.theory.gaps import GapError, require_no_gap
from xorunify_normalize.theory.named import DIFFIE_HELLMAN, EXPONENTIATION, GROUP, MULTISETS
from xorunify_normalize.theory.notes import Notes
from xorunify_normalize.theory.rule_class import MAX_WIDE_RULES
from xorunify_normalize.theory.rules import Rule, RuleError
from xorunify_normalize.theory.theory import (
    Theory,
    all_rules,
    commutative_symbols,
    noted,
    notes_of,
    untested,
    wide_rules,
)
from xorunify_normalize.theory.widening import namesakes

_DIRECTIVE = re.compile(r"^[^\S\n]*(#ifdef|#include)\b", re.MULTILINE)


class TamarinTheoryStatements(TheoryStatements):
    _parser: TamarinParser
    powers: ClassVar[str] = EXPONENTIATION  # A question is widened later if it needs more.

    def __init__(self, parser: TamarinParser, theory: Theory) -> None:
        super().__init__(parser, theory)
        self._lists = Lists(parser, self)
        parser.lacks(*notes_of(theory).gaps)
        # The theory already says of these names whether they are the model's or the group's.
        self._inherited = namesakes(parser.scope.entries) if parser.scope.has_stand_ins else set()

    def begin(self) -> None:
        scope, section = self._parser.scope, self._parser.tokens.section
        if found := _DIRECTIVE.search(section.code, section.body, section.end):
            scope.remarks[f"{found[1]} is read as a comment, except in a model for --theory"] = None
        if not self._parser.in_answer:  # Any powers are Tamarin's, however they were declared.
            scope.has_stand_ins = scope.powers and not scope.products
            if "projections" not in self.theory.use:
                self.use("projections", 0)

    def takes_statement(self) -> bool:
        """The terms in these statements may reach gaps, since nothing is asked about them."""
        keyword, following = self._parser.items[self._parser.at : self._parser.at + 2]
        if keyword == "comm" and following in self._parser.scope.ac_words():
            return False  # This is a variable, before an AC symbol that is written infix.
        asked = len(self._parser.asked)
        found = self._lists.takes_statement() or super().takes_statement()
        del self._parser.asked[asked:]
        return found

    def use(self, name: str, at: int) -> None:
        scope = self._parser.scope
        with self._parser.naming(at):
            if name == MULTISETS:
                scope.require_no_own_union()
            elif name in (EXPONENTIATION, DIFFIE_HELLMAN):
                scope.require_not_own(INV)
        if name == EXPONENTIATION and scope.products:
            return
        if name == DIFFIE_HELLMAN and not scope.entries.keys().isdisjoint(GROUP):
            self.use(EXPONENTIATION, at)  # Widening will move those names out of the way.
        super().use(name, at)
        scope.has_stand_ins |= name == EXPONENTIATION and not self._parser.in_answer

    def add_ac(self, symbol: str, at: int) -> None:
        super().add_ac(symbol, at)
        self._parser.note_infixes()

    def add_rule(self, rule: Rule, at: int, own: Scope | None = None) -> None:
        parser = self._parser
        if name_of(rule.left) == UNION and not gaps.is_equation(rule, parser.scope):
            raise NamingError("this equation rewrites a multiset, which rules may not")
        cause = gaps.in_rule(rule, parser.scope.macros)
        if cause is None or parser.in_answer or not gaps.is_equation(rule, parser.scope):
            super().add_rule(rule, at, own)
            return
        parser.scope.adopt(gaps.own_symbols([rule.left, rule.right]), own)
        parser.lacks(gaps.gap_for(rule, parser.tokens.place(at), cause))

    def _theory_of(
        self,
        use: tuple[str, ...],
        rules: tuple[Rule, ...],
        ac: tuple[str, ...],
        comm: tuple[str, ...],
    ) -> Theory:
        """The theory without the rules that it cannot take, each of whose heads becomes a gap.

        One rule more than a theory may hold is tested at a time, so that many take linear time.
        """
        parser = self._parser
        unknown = [symbols[0] for symbols, _ in parser.gaps if len(symbols) == 1]
        heads: set[str] = set()
        pending = (rule for rule in rules if name_of(rule.left) not in heads)
        kept: tuple[Rule, ...] = ()
        while True:
            parser.tick()
            kept += tuple(islice(pending, MAX_WIDE_RULES + 1 - len(kept)))
            try:
                theory = untested(use, kept, ac, comm, parser.scope.has_stand_ins)
            except RuleError as error:
                found = [error]
            else:
                if not (found := self._faults(theory)):
                    break
            heads.update(self._set_aside(fault, kept) for fault in found)
            kept = tuple(rule for rule in kept if name_of(rule.left) not in heads)
        if heads:
            every = [
                *(rule for rule in rules if name_of(rule.left) in heads),
                *all_rules(theory),
                *wide_rules(theory),
            ]
            doubts = gaps.doubts(
                every, [*unknown, *ac, *commutative_symbols(theory)], parser.scope, parser.tick
            )
            parser.lacks(*doubts.gaps)
            self.theory = noted(self.theory, Notes(warnings=doubts.warnings))
        return theory

    def _set_aside(self, error: RuleError, rules: tuple[Rule, ...]) -> str:
        """Notes a gap for the head of the rule that was refused, and returns that head."""
        rule = error.outer if error.outer in rules else error.rule
        if rule is None or rule not in rules or not gaps.is_equation(rule, self._parser.scope):
            raise error
        at = self._added[rule] if rule in self._added else max(self._added.values())
        self._parser.lacks(gaps.gap_for(rule, self._parser.tokens.place(at), str(error)))
        return name_of(rule.left)

    def finish(self) -> None:
        super().finish()
        parser, notes = self._parser, Notes(tuple(self._parser.gaps))
        if parser.scope.has_stand_ins and not parser.in_answer:
            own = namesakes(parser.scope.entries) - self._inherited
            notes = notes._replace(tamarin_powers=True, own_symbols=tuple(own))
        self.theory = noted(self.theory, notes)
        try:
            require_no_gap((asked.term for asked in parser.asked), self.theory)
        except GapError as error:
            raise parser.tokens.error(self._token_for(error.symbol), str(error)) from None

    def _token_for(self, symbol: str) -> int:
        """Where the symbol is written, or else the term that a `let` or a macro brings it into."""
        parser = self._parser
        node, tokens = next(
            (node, asked.tokens)
            for asked in parser.asked
            for node in subterms([asked.term])
            if isinstance(node, App) and node.symbol == symbol
        )
        word = parser.scope.signature().written(symbol, meaning_of(node))
        return next((at for at in tokens if gaps.spells(parser.items[at], word)), tokens.start)
