"""A text in Tamarin's notation: its other statements, and the theory that it comes to."""

import re
from itertools import islice
from typing import NamedTuple

from xorunify.model.gaps import GapError, require_no_gap
from xorunify.model.widening import GROUP, namesakes
from xorunify.text.native.scope import NamingError, Scope
from xorunify.text.native.tokens import END
from xorunify.text.tamarin import gaps
from xorunify.text.tamarin.declarations import ListReader
from xorunify_normalize.terms.names import FRESH, INV, PUBLIC
from xorunify_normalize.terms.signature import meaning_of
from xorunify_normalize.terms.term import App, Term, name_of, subterms
from xorunify_normalize.theory.convergence import MAX_RULES
from xorunify_normalize.theory.named import DIFFIE_HELLMAN, EXPONENTIATION, MULTISETS
from xorunify_normalize.theory.notes import Notes
from xorunify_normalize.theory.rules import Rule, RuleError
from xorunify_normalize.theory.theory import (
    Theory,
    all_rules,
    noted,
    notes_of,
    own_symbols,
    provisional,
)

_DIRECTIVE = re.compile(r"^[^\S\n]*(#ifdef|#include)\b", re.MULTILINE)


class _Asked(NamedTuple):
    """A term that the text asks about, and its tokens."""

    term: Term
    tokens: range


class TamarinReader(ListReader):
    def _begin(self) -> None:
        super()._begin()
        scope = self._names()
        # Names that the theory has told from the group's symbols already.
        self._inherited = namesakes(scope.entries) if scope.provisional else set()
        self._asked: list[_Asked] = []
        self._gaps = dict.fromkeys(notes_of(self.theory).gaps)
        self._note_infixes()
        section = self._tokens.section
        if found := _DIRECTIVE.search(section.code, section.body, section.end):
            scope.remarks[f"{found[1]} is read as a comment, except in a model for --theory"] = None
        if self._states_theory():
            scope.provisional = scope.powers and not scope.products
            if "projections" not in self.theory.use:
                self._use("projections", 0)

    def _states_theory(self) -> bool:
        return self._reading in ("problem", "term")

    def _term(self) -> Term:
        start = self._at
        term = super()._term()
        if not self._depth:
            self._asked.append(_Asked(term, range(start, self._at)))
        return term

    def _theory_statement(self) -> bool:
        asked = len(self._asked)
        found = super()._theory_statement()
        del self._asked[asked:]
        return found

    def _use(self, name: str, at: int) -> None:
        """Exponentiation is provisional here, and so is diffie-hellman if it needs names moved."""
        scope = self._names()
        try:
            if name == MULTISETS:
                scope.require_no_own_union()
            elif name in (EXPONENTIATION, DIFFIE_HELLMAN):
                scope.require_not_own(INV)
        except NamingError as error:
            raise self._misnamed(at, error) from None
        if name == EXPONENTIATION and scope.products:
            return
        if name == DIFFIE_HELLMAN and not scope.entries.keys().isdisjoint(GROUP):
            self._use(EXPONENTIATION, at)
        super()._use(name, at)
        scope.provisional |= name == EXPONENTIATION and self._states_theory()

    def _ac(self, symbol: str, at: int) -> None:
        super()._ac(symbol, at)
        self._note_infixes()

    def _declaration(self) -> bool:
        """`vars` and `consts` may name variables here."""
        keyword, following = self._items[self._at : self._at + 2]
        is_keyword = keyword == "let" or self.lexicon.is_name(following) is not None
        return is_keyword and super()._declaration()

    def _declare_names(self, *, variable: bool) -> None:
        """A plain `vars` only lists, since a name here shows what it is."""
        start = self._at
        places = self._names_to_colon()
        if self._items[self._at] == ":" and self._items[self._at + 1] in (FRESH, PUBLIC):
            hint = "write ~x and $x for variables, and ~'x' and 'x' for constants"
            raise self._tokens.error(self._at, "here a name shows its sort", hint)
        if not variable or self._items[self._at] == ":":
            self._at = start
            super()._declare_names(variable=variable)
            return
        for at in places:
            self._bound(at)

    def _let(self) -> None:
        """One definition, or all up to `in`. In a problem, it counts only where it is used."""
        end, asked = self._at, len(self._asked)
        while self._items[end] not in ("in", "let", ";", END):
            end += 1
        if self._items[end] != "in":
            super()._let()
        else:
            self._let_block()
            self._items[self._at] = ";"  # A term may follow on the same line.
        if self._states_theory():
            del self._asked[asked:]

    def _let_block(self) -> None:
        """A definition hides an earlier one of its block, and a variable that only those hold."""
        before, defined = set(self.scope.entries), set[str]()
        while (word := self._skip_ends()) != "in":
            at, term = self._definition()
            if not (self._states_theory() and self._names().shadow(word, term, before)):
                self._define(at, term, again=word in defined or self._reading == "string")
            defined.add(word)

    def _add_rule(self, rule: Rule, at: int, own: Scope | None = None) -> None:
        cause = gaps.in_rule(rule, self._names().macros)
        if cause is None or not self._states_theory() or not gaps.is_equation(rule, self.scope):
            super()._add_rule(rule, at, own)
            return
        self.scope.adopt(gaps.own_symbols([rule.left, rule.right]), own)
        self._lacks(gaps.gap_for(rule, self._tokens.place(at), cause))

    def _theory_of(
        self, use: tuple[str, ...], rules: tuple[Rule, ...], ac: tuple[str, ...]
    ) -> Theory:
        """Without the rules outside the class. The head of each becomes a gap.

        One rule more than a theory may hold is tested at a time, so that many take linear time.
        """
        unknown = [symbols[0] for symbols, _ in self._gaps if len(symbols) == 1]
        heads: set[str] = set()
        pending = (rule for rule in rules if name_of(rule.left) not in heads)
        kept: tuple[Rule, ...] = ()
        while True:
            self._tick()
            kept += tuple(islice(pending, MAX_RULES + 1 - len(kept)))
            try:
                theory = super()._theory_of(use, kept, ac)
                break
            except RuleError as error:
                heads.add(head := self._set_aside(error, kept))
                kept = tuple(rule for rule in kept if name_of(rule.left) != head)
        if heads:
            every = [*(rule for rule in rules if name_of(rule.left) in heads), *all_rules(theory)]
            doubts = gaps.doubts(every, [*unknown, *ac], self.scope, self._tick)
            self._lacks(*doubts.gaps)
            self.theory = noted(self.theory, Notes(warnings=doubts.warnings))
        return theory

    def _set_aside(self, error: RuleError, rules: tuple[Rule, ...]) -> str:
        """Notes a gap for the head of the rule that was refused, and returns that head."""
        rule = error.outer if error.outer in rules else error.rule
        if rule is None or rule not in rules or not gaps.is_equation(rule, self.scope):
            raise error
        at = self._added[rule] if rule in self._added else max(self._added.values())
        self._lacks(gaps.gap_for(rule, self._tokens.place(at), str(error)))
        return name_of(rule.left)

    def _finish(self) -> None:
        """In a problem or a term of Tamarin, any powers are Tamarin's."""
        super()._finish()
        self.theory = noted(self.theory, Notes(tuple(self._gaps)))
        if self.scope.provisional and self._states_theory():
            own = namesakes(self.scope.entries) - self._inherited
            self.theory = provisional(self.theory, own_symbols(self.theory) | own)
        if notes_of(self.theory).gaps:
            try:
                require_no_gap((asked.term for asked in self._asked), self.theory)
            except GapError as error:
                raise self._tokens.error(self._token_for(error.symbol), str(error)) from None

    def _token_for(self, symbol: str) -> int:
        """Where the symbol is written, or else the term that a `let` or a macro brings it into."""
        signature = self.scope.signature()
        node, tokens = next(
            (node, asked.tokens)
            for asked in self._asked
            for node in subterms([asked.term])
            if isinstance(node, App) and node.symbol == symbol
        )
        word = signature.written(symbol, meaning_of(node))
        return next((at for at in tokens if gaps.spells(self._items[at], word)), tokens.start)
