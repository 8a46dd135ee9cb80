"""Reads a term, a problem or an answer. docs/syntax.md gives the grammar."""

from xorunify.text.native import diagnosis
from xorunify.text.native.declarations import DeclarationReader
from xorunify.text.native.tokens import (
    AND,
    CLOSING,
    END,
    OPENING,
    OURS,
    RELATIONS,
    unescaped,
)
from xorunify_normalize.errors import InputError
from xorunify_normalize.terms.signature import require_one_meaning
from xorunify_normalize.terms.substitution import Bindings
from xorunify_normalize.terms.term import Equation, Term, Var


class Reader(DeclarationReader):
    def term(self, *, in_answer: bool = False) -> Term:
        self._reading = "string" if in_answer else "term"
        if not in_answer and self.lexicon is OURS:  # It may be what `str` gave for a term.
            sorts = (token.partition(":")[2] for token in self._items if ":" in token)
            self.scope.sorts.update(unescaped(s) for s in sorts if s[:1].islower() and s != "msg")
        terms: list[Term] = []
        for _ in self._statements():
            terms.append(self._term())
            self._end_statement()
            if self._skip_ends() != END:
                raise self._unexpected(self._at)
        if not terms:
            raise self._unexpected(self._at)
        return terms[0]

    def equations(self) -> tuple[list[Equation], list[Equation]]:
        """The equations, and the disequations."""
        self._reading = "problem"
        found: dict[str, list[Equation]] = {"=": [], "!=": []}
        for _ in self._statements():
            if self._items[self._at] == "{" and self._opens_a_set():
                self._set_of_equations(found)
                continue
            self._equation(found)
            while self._takes_across_lines(AND):
                self._equation(found)
        return found["="], found["!="]

    def unifiers(self) -> list[Bindings] | None:
        """None if the section says nothing, which is not the same as `no unifier`."""
        self._reading = "answer"
        unifiers: list[Bindings] = []
        denial: int | None = None
        for _ in self._statements():
            first, second = self._items[self._at : self._at + 2]
            if first == "no" and second in ("unifier", "unifiers"):
                denial = self._at
                self._at += 2
            else:
                unifiers.append(self._unifier())
        if unifiers and denial is not None:
            raise self._tokens.error(denial, "`no unifier` stands beside a unifier")
        return unifiers if unifiers or denial is not None else None

    def _equation(self, found: dict[str, list[Equation]]) -> None:
        left = self._term()
        relation = self._require("=", "!=")
        found[relation].append((left, self._term()))

    def _opens_a_set(self) -> bool:
        """Whether the brace here holds equations, and not a message."""
        depth = 0
        for at in range(self._at, len(self._items)):
            token = self._items[at]
            depth += (token in OPENING) - (token in CLOSING)
            if depth == 0 or token in RELATIONS:
                return depth == 1
        return False

    def _set_of_equations(self, found: dict[str, list[Equation]]) -> None:
        self._enclosing = [self._at]
        self._at += 1
        while self._skip_ends() != "}":
            self._equation(found)
            joined = self._takes_across_lines(",") or self._takes_across_lines(AND)
            if not joined and self._items[self._at] != "}":
                self._end_statement()
        self._at += 1
        self._enclosing = []

    def _unifier(self) -> Bindings:
        self._require("{")
        self._enclosing, self._lines_end = [self._at - 1], False
        outer, self.scope = self.scope, self.scope.child()
        self._survey_unifier()
        bindings: Bindings = {}
        while self._operator() != "}":
            if bindings:
                self._require(",")
                self._operator()
            at = self._name()
            self._require("->", "=")
            variable = self._bound(at)
            if variable in bindings:
                raise self._tokens.error(at, f"{variable} is bound twice")
            bindings[variable] = self._term()
        self._at += 1
        if outer.defined:
            self._require_one_meaning(bindings)
        outer.note_uses(self.scope)
        self.scope, self._enclosing, self._lines_end = outer, [], True
        return bindings

    def _survey_unifier(self) -> None:
        """What is bound, and what is given a sort, holds in the whole unifier, in any order."""
        items, depth, end = self._items, 1, self._at
        sorted_names: list[int] = []
        previous = end - 1
        while depth and (token := items[end]) != END and token != ";":
            if token in ("->", "=") and depth == 1 and self.lexicon.is_name(items[previous]):
                try:
                    self.scope.assume_bound(items[previous])
                except InputError as error:
                    raise self._misnamed(previous, error) from None
            elif ":" in token and self.lexicon.is_name(token):
                sorted_names.append(end)
            depth += (token in OPENING) - (token in CLOSING)
            previous = previous if token == "\n" else end
            end += 1
        self.scope.expect(items[self._at : end])
        for at in sorted_names:
            self._leaf(at)

    def _bound(self, at: int) -> Var:
        variable = self._leaf(at)
        if not isinstance(variable, Var):
            raise self._tokens.error(at, f"{self._items[at]} is no variable: it cannot be bound")
        return variable

    def _require_one_meaning(self, bindings: Bindings) -> None:
        """Definitions were read before the unifier said what it binds."""
        try:
            require_one_meaning([*bindings, *bindings.values()], self.scope.entries)
        except InputError as error:
            raise self._tokens.error(self._statement, str(error), diagnosis.DECLARE) from None
