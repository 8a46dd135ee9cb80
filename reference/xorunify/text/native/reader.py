"""Reads one section of a file as a term, a problem or an answer."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

from xorunify.model.variant import Variant
from xorunify.text.native import diagnosis
from xorunify.text.native.declarations import Declarations
from xorunify.text.native.term_parser import TermParser
from xorunify.text.native.theory_statements import TheoryStatements
from xorunify.text.native.tokens import AND, CLOSING, END, OPENING, OURS, RELATIONS, unescaped
from xorunify_normalize.errors import InputError
from xorunify_normalize.terms.signature import Signature, require_one_meaning
from xorunify_normalize.terms.substitution import Bindings, Substitution
from xorunify_normalize.terms.term import Equation, Term
from xorunify_normalize.theory.theory import Theory


class Reader:
    """The three parts that it is given decide which notation it reads."""

    def __init__(self, parser: TermParser, names: Declarations, laws: TheoryStatements) -> None:
        self._parser, self._names, self._laws = parser, names, laws

    def declared(self) -> tuple[Signature, Theory]:
        """What holds after the text that has been read."""
        return self._parser.scope.signature(), self._laws.theory

    def leave_rules_untested(self) -> None:
        """The theory may then have rules that do not converge."""
        self._laws.tests_rules = False

    def term(self, *, in_answer: bool = False) -> Term:
        parser = self._parser
        if not in_answer and parser.lexicon is OURS:  # `str` of a term does not declare its sorts.
            sorts = (token.partition(":")[2] for token in parser.items if ":" in token)
            parser.scope.sorts.update(unescaped(s) for s in sorts if s[:1].islower() and s != "msg")
        terms: list[Term] = []
        for _ in self._statements("string" if in_answer else "term"):
            terms.append(parser.term())
            parser.require_end()
            if parser.skip_ends() != END:
                raise parser.unexpected(parser.at)
        if not terms:
            raise parser.unexpected(parser.at)
        return terms[0]

    def equations(self) -> tuple[list[Equation], list[Equation]]:
        """The equations, and the disequations."""
        parser = self._parser
        found: dict[str, list[Equation]] = {"=": [], "!=": []}
        for _ in self._statements("problem"):
            if parser.items[parser.at] == "{" and self._opens_a_set():
                self._set_of_equations(found)
                continue
            self._equation(found)
            while parser.takes_across_lines(AND):
                self._equation(found)
        return found["="], found["!="]

    def unifiers(self) -> list[Bindings] | None:
        """The result is None if the section says nothing, which is not to say `no unifier`."""
        parser = self._parser
        unifiers: list[Bindings] = []
        denial: int | None = None
        for _ in self._statements("answer"):
            first, second = parser.items[parser.at : parser.at + 2]
            if first == "no" and second in ("unifier", "unifiers"):
                denial = parser.at
                parser.at += 2
            else:
                with self._member() as (bindings, _):
                    unifiers.append(bindings)
        if unifiers and denial is not None:
            raise parser.tokens.error(denial, "`no unifier` stands beside a unifier")
        return unifiers if unifiers or denial is not None else None

    def variants(self) -> Iterator[Variant]:
        """`gives` is a word only after a substitution. Anywhere else it is an ordinary name."""
        parser = self._parser
        for _ in self._statements("variants"):
            with self._member() as (bindings, terms):
                if not parser.takes_across_lines("gives"):
                    cause = "`gives` and a term must follow the substitution"
                    raise parser.tokens.error(parser.at, cause, diagnosis.ANSWERS["variants"])
                terms.append(parser.term())
            yield Variant(terms[-1], Substitution(bindings))

    def _statements(self, reading: diagnosis.Reading) -> Iterator[None]:
        """Carries out the declarations, and pauses at the start of each other statement."""
        parser = self._parser
        parser.reading = reading
        if parser.tokens.section.body > parser.tokens.section.start:
            parser.require_end()  # The title, or the `syntax` statement, must end here.
        self._laws.begin()
        expecting = reading not in diagnosis.ANSWERS
        while parser.skip_ends() != END:
            parser.statement = parser.at
            if not self._laws.takes_statement():
                if expecting:
                    parser.scope.expect(islice(parser.items, parser.at, None))
                    expecting = False
                if not self._names.takes_statement():
                    yield
            parser.require_end()
        self._laws.finish()

    def _equation(self, found: dict[str, list[Equation]]) -> None:
        left = self._parser.term()
        relation = self._parser.require("=", "!=")
        found[relation].append((left, self._parser.term()))

    def _opens_a_set(self) -> bool:
        """Whether the brace here holds equations, and not a message that is encrypted."""
        items, depth = self._parser.items, 0
        for at in range(self._parser.at, len(items)):
            depth += (items[at] in OPENING) - (items[at] in CLOSING)
            if depth == 0 or items[at] in RELATIONS:
                return depth == 1
        return False

    def _set_of_equations(self, found: dict[str, list[Equation]]) -> None:
        parser = self._parser
        parser.enclosing = [parser.at]
        parser.at += 1
        while parser.skip_ends() != "}":
            self._equation(found)
            joined = parser.takes_across_lines(",") or parser.takes_across_lines(AND)
            if not joined and parser.items[parser.at] != "}":
                parser.require_end()
        parser.at += 1
        parser.enclosing = []

    @contextmanager
    def _member(self) -> Iterator[tuple[Bindings, list[Term]]]:
        """Reads a substitution. Its names are local to it, and to the terms that the block adds."""
        parser = self._parser
        parser.require("{")
        outer, parser.scope = parser.scope, parser.scope.child()
        self._survey_member()
        bindings = self._bindings()
        terms = [*bindings, *bindings.values()]
        yield bindings, terms
        if outer.defined:
            self._require_one_meaning(terms)
        outer.note_uses(parser.scope)
        parser.scope = outer

    def _bindings(self) -> Bindings:
        parser = self._parser
        parser.enclosing, parser.lines_end = [parser.at - 1], False
        bindings: Bindings = {}
        while parser.operator() != "}":
            if bindings:
                parser.require(",")
                parser.operator()
            at = parser.name()
            parser.require("->", "=")
            variable = parser.variable(at)
            if variable in bindings:
                raise parser.tokens.error(at, f"{variable} is bound twice")
            bindings[variable] = parser.term()
        parser.at += 1
        parser.enclosing, parser.lines_end = [], True
        return bindings

    def _survey_member(self) -> None:
        """Looks ahead for bound names and sorts, which hold in the whole member in any order."""
        parser, is_name = self._parser, self._parser.lexicon.is_name
        items, depth, end = parser.items, 1, parser.at
        sorted_names: list[int] = []
        previous = end - 1
        has_term = parser.reading == "variants"  # It runs from the closing brace to the line's end.
        while (token := items[end]) not in (END, ";") and (depth or (has_term and token != "\n")):
            if token in ("->", "=") and depth == 1 and is_name(items[previous]):
                with parser.naming(previous):
                    parser.scope.assume_bound(items[previous])
            elif ":" in token and is_name(token):
                sorted_names.append(end)
            depth += (token in OPENING) - (token in CLOSING)
            previous = previous if token == "\n" else end
            end += 1
        parser.scope.expect(items[parser.at : end])
        for at in sorted_names:
            parser.leaf(at)

    def _require_one_meaning(self, terms: list[Term]) -> None:
        """The `let`s above were read before this member said which names are variables."""
        parser = self._parser
        try:
            require_one_meaning(terms, parser.scope.entries)
        except InputError as error:
            raise parser.tokens.error(parser.statement, str(error), diagnosis.DECLARE) from None
