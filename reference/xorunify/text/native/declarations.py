"""The statements that every text may hold: declarations, definitions, `use`, `ac`, `rule`."""

from collections.abc import Iterator
from difflib import get_close_matches
from itertools import islice
from typing import NamedTuple

from xorunify.model.problem import symbols_of
from xorunify.model.widening import STAND_INS
from xorunify.text.native.scope import NamingError, Scope
from xorunify.text.native.term_parser import TermParser
from xorunify.text.native.tokens import (
    CLOSING,
    END,
    OPENING,
    STATEMENT_ENDS,
    unescaped,
)
from xorunify.text.sections import Section
from xorunify_normalize.errors import InputError
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.names import UNIT, XOR, is_name
from xorunify_normalize.terms.signature import Meaning
from xorunify_normalize.terms.term import App, Term, subterms
from xorunify_normalize.theory.named import DIFFIE_HELLMAN, EXPONENTIATION, NAMED
from xorunify_normalize.theory.rules import Rule, RuleError
from xorunify_normalize.theory.theory import (
    Theory,
    ac_symbols,
    is_provisional,
    notes_of,
    own_symbols,
    provisional,
    theory_of,
    variadic_symbols,
    with_notes,
    with_sorts,
)

_LONGEST_RULE = 500  # In tokens. A longer one is past the limit on its symbols.


class _Ac(NamedTuple):
    symbol: str


class DeclarationReader(TermParser):
    """Reads one section. Its declarations go into `scope`, and its rules into `theory`."""

    def __init__(self, section: Section, scope: Scope, theory: Theory, tick: Tick) -> None:
        super().__init__(section, scope, tick)
        self.theory = theory
        scope.sorts.update(theory.sorts)
        scope.provisional = is_provisional(theory)
        # What this section adds to the theory, and the token at which it does.
        self._added: dict[str | Rule | _Ac, int] = {}

    def _statements(self) -> Iterator[None]:
        """Carries out the declarations, and pauses at each other statement."""
        if self._tokens.section.body > self._tokens.section.start:
            self._end_statement()  # That of the title, or of `syntax`.
        self._begin()
        expecting = self._reading != "answer"
        while self._skip_ends() != END:
            self._statement = self._at
            if not self._theory_statement():
                if expecting:
                    self.scope.expect(islice(self._items, self._at, None))
                    expecting = False
                if not self._declaration():
                    yield
            self._end_statement()
        self._finish()

    def _begin(self) -> None:
        """For a syntax in which some theory is always there."""

    def _skip_ends(self) -> str:
        while (token := self._items[self._at]) == "\n" or token == ";":
            self._at += 1
        return token

    def _end_statement(self) -> None:
        if self._items[self._at] not in STATEMENT_ENDS:
            raise self._unexpected(self._at)

    def _takes(self, token: str) -> bool:
        found = self._items[self._at] == token
        self._at += found
        return found

    def _takes_across_lines(self, token: str) -> bool:
        at = self._at
        while self._items[at] == "\n":
            at += 1
        if self._items[at] == token:
            self._at = at + 1
        return self._items[at] == token

    def _require(self, *tokens: str) -> str:
        if (token := self._operator()) not in tokens:
            raise self._unexpected(self._at)
        self._at += 1
        return token

    def _name(self) -> int:
        if not self.lexicon.is_name(self._items[self._at]):
            raise self._unexpected(self._at)
        self._at += 1
        return self._at - 1

    def _declaration(self) -> bool:
        keyword = self._items[self._at]
        if keyword not in ("vars", "consts", "let"):
            return False
        self._at += 1
        if keyword == "let":
            self._let()
        else:
            self._declare_names(variable=keyword == "vars")
        return True

    def _declare_names(self, *, variable: bool) -> None:
        names = {at: unescaped(self._items[at]) for at in self._names_to_colon()}
        last = self._at - 1
        names[last], _, sort = names[last].partition(":")
        if not sort and self._takes(":"):
            sort = unescaped(self._items[self._name()])
        if sort and not is_name(sort):
            raise self._tokens.error(self._at - 1, f"{sort} cannot be the name of a sort")
        meaning = Meaning(variable, 0 if variable or sort else None, sort or None)
        for at, name in names.items():
            try:
                self.scope.declare(name, meaning)
            except InputError as error:
                raise self._misnamed(at, error) from None

    def _names_to_colon(self) -> list[int]:
        places = [self._name()]
        while ":" not in self._items[places[-1]] and (
            self._takes(",") or self.lexicon.is_name(self._items[self._at])
        ):
            places.append(self._name())
        return places

    def _let(self) -> None:
        # Each string of a JSON unifier may have been printed alone, with a t1 of its own.
        self._define(*self._definition(), again=self._reading == "string")

    def _definition(self) -> tuple[int, Term]:
        at = self._name()
        self._require("=")
        return at, self._term()

    def _define(self, at: int, term: Term, *, again: bool) -> None:
        try:
            self.scope.define(unescaped(self._items[at]), term, again=again)
        except InputError as error:
            raise self._misnamed(at, error) from None

    def _theory_statement(self) -> bool:
        """These are keywords only where a term of that name could not go on so."""
        keyword = self._items[self._at]
        if keyword not in ("use", "rule", "ac"):
            return False
        following = self._items[self._at + 1]
        is_operand = following in ("<", "{", "0") or self.lexicon.is_name(following)
        if not is_operand or (following == XOR and self._is_sum_with_keyword()):
            return False
        self._at += 1
        if keyword == "rule":
            self._rule("->", self.scope.for_rule())
            return True
        while self._items[self._at] not in STATEMENT_ENDS:
            if keyword == "ac":
                self._ac(unescaped(self._items[at := self._name()]), at)
            else:
                at, name = self._hyphenated()
                self._use(name, at)
            self._takes(",")
        return True

    def _is_sum_with_keyword(self) -> bool:
        return self._items[self._at + 2] not in (*STATEMENT_ENDS, "(", ",")

    def _hyphenated(self) -> tuple[int, str]:
        at = self._name()
        while self._takes("-"):
            self._name()
        return at, "".join(self._items[at : self._at])

    def _use(self, name: str, at: int) -> None:
        if name not in NAMED:
            raise self._tokens.error(at, f"no theory is named {name}", _theory_hint(name))
        if name == DIFFIE_HELLMAN and self.scope.provisional:
            self.scope.stand_in(UNIT)
            return
        self._added.setdefault(name, at)
        try:
            for symbol in variadic_symbols(theory := theory_of((name,), ())):
                self.scope.declare_variadic(symbol)
            self.scope.adopt(symbols_of(theory))
        except InputError as error:
            raise self._tokens.error(at, f"in this theory, {error}") from None
        self.scope.powers |= name in (EXPONENTIATION, DIFFIE_HELLMAN)
        self.scope.products |= name == DIFFIE_HELLMAN

    def _ac(self, symbol: str, at: int) -> None:
        self._added.setdefault(_Ac(symbol), at)
        try:
            self.scope.declare_variadic(symbol)
        except InputError as error:
            raise self._misnamed(at, error) from None

    def _rule(self, arrow: str, own: Scope) -> None:
        outer, start = self.scope, self._at
        if self._takes("vars"):
            for at in self._names_to_colon():
                own.entries[unescaped(self._items[at])] = Meaning(variable=True)
            self._require(":")
        own.expect(_up_to_its_end(self._items[self._at : self._at + _LONGEST_RULE]))
        self.scope = own
        left = self._term()
        self._require(arrow)
        rule = Rule(left, self._term())
        self.scope = outer
        try:
            self._add_rule(rule, start, own)
        except InputError as error:
            raise self._misnamed(start, error) from None

    def _add_rule(self, rule: Rule, at: int, own: Scope | None = None) -> None:
        symbols = [t for t in subterms([rule.left, rule.right]) if isinstance(t, App)]
        if any(term.symbol in STAND_INS.values() for term in symbols):
            raise NamingError("this rule holds a symbol of diffie-hellman, which rules may not")
        self._added.setdefault(rule, at)
        self.scope.adopt(symbols, own)

    def _finish(self) -> None:
        """Rules may be confluent only together, so they are tested when all are known."""
        if not self._added:
            return
        known = {*self.theory.use, *self.theory.rules, *map(_Ac, ac_symbols(self.theory))}
        if not (added := {part: at for part, at in self._added.items() if part not in known}):
            return
        if self._reading in ("answer", "string"):
            raise self._tokens.error(min(added.values()), "an answer cannot add to the theory")
        use = (*self.theory.use, *(part for part in added if isinstance(part, str)))
        rules = (*self.theory.rules, *(part for part in added if isinstance(part, Rule)))
        ac = (*self.theory.ac, *(part.symbol for part in added if isinstance(part, _Ac)))
        try:
            theory = with_sorts(self._theory_of(use, rules, ac), self.theory.sorts)
        except RuleError as error:
            at = added[error.rule] if error.rule and error.rule in added else max(added.values())
            raise self._tokens.error(at, str(error)) from None
        before = self.theory
        theory = with_notes(theory, notes_of(before))
        self.theory = provisional(theory, own_symbols(before)) if is_provisional(before) else theory

    def _theory_of(
        self, use: tuple[str, ...], rules: tuple[Rule, ...], ac: tuple[str, ...]
    ) -> Theory:
        return theory_of(use, rules, ac)


def _up_to_its_end(tokens: list[str]) -> list[str]:
    """Of a `rule`, so that a printed one gets the same names whatever follows it."""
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
