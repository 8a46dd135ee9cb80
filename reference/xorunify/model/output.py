"""Answers and proved claims as text and as JSON, in forms that read back beside their problem."""

import re
from collections.abc import Iterable, Mapping, Sequence

from xorunify.model.problem import Problem, nodes, signature_of, statements
from xorunify.model.problem import title as title
from xorunify_normalize.terms import lookalikes
from xorunify_normalize.terms.printer import Printer
from xorunify_normalize.terms.signature import meaning_of
from xorunify_normalize.terms.term import Term, Var
from xorunify_normalize.theory.theory import cause_beyond

_WIDTH = 120
BY_NARROWING, CONFIRMED = "by narrowing, without a proof", "confirmed by rewriting"


class Notation(Printer):
    """Prints substitutions and terms in the names and the syntax of a problem.

    Each group holds what belongs to one unifier. Text is `preamble()` and then lines made of
    `text` and `substitution`, all passed through `legible`. JSON is `fields()` beside values
    from `string` and `bindings`. No `let` takes one of the `reserved` names.
    """

    def __init__(
        self,
        problem: Problem,
        *groups: Mapping[Var, Term] | Iterable[Term],
        reserved: Iterable[str] = (),
    ) -> None:
        terms = [[*g, *g.values()] if isinstance(g, Mapping) else list(g) for g in groups]
        roots = (term for group in terms for term in group)
        super().__init__(roots, reserved, signature=signature_of(problem), unifiers=terms)

    def string(self, term: Term) -> str:
        return self._declaring(self.text(term))

    def bindings(self, substitution: Mapping[Var, Term]) -> dict[str, str]:
        return {self.text(x): self.string(term) for x, term in substitution.items()}

    def definitions(self) -> dict[str, str]:
        return {name: self._declaring(text) for name, text in self.lets.items()}

    def fields(self) -> dict[str, object]:
        return {"let": self.definitions()} if self.lets else {}

    def _declaring(self, text: str) -> str:
        """Puts in front of the text the declarations that it needs, since JSON has no preamble."""
        if not self.spelling.undeclared:
            return text
        words = set(re.findall(r"[\w'\u0300-\u036f]+", text))
        needed = [(name, meaning) for name, meaning in self.spelling.undeclared if name in words]
        return "; ".join([*self._signature.declarations(needed), text])


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def beyond_fields(problem: Problem) -> dict[str, object]:
    """For JSON: beyond the class, neither the e-graph nor a proof stands behind a result."""
    is_beyond = cause_beyond(nodes(problem), problem.theory)
    return {"proved": False, "confirmed_by": "rewriting"} if is_beyond else {}


def legible(problem: Problem, lines: list[str]) -> list[str]:
    """Escapes each name that looks like another one in the lines or in the problem."""
    return lookalikes.legible(lines, signature_of(problem).entries)


def variable_names(problem: Problem) -> list[str]:
    """The problem's variables, as they are written in the keys of a unifier in JSON."""
    signature = signature_of(problem)
    return [signature.written(x.name, meaning_of(x)) for x in problem.variables]


def heading(problem: Problem) -> list[str]:
    """The problem's name, and the variables that were read, so that a misreading shows."""
    read = [(x.name, meaning_of(x)) for x in problem.variables]
    listed = signature_of(problem).declarations(read) or ["# no variables"]
    return [*title(problem.name), *legible(problem, listed)]


def unifier_lines(problem: Problem, unifiers: Sequence[Mapping[Var, Term]]) -> list[str]:
    return legible(problem, _lines(Notation(problem, *unifiers), unifiers))


def unifier_fields(problem: Problem, unifiers: Sequence[Mapping[Var, Term]]) -> dict[str, object]:
    notation = Notation(problem, *unifiers)
    return {**notation.fields(), "unifiers": list(map(notation.bindings, unifiers))}


def claim_lines(problem: Problem, unifiers: Sequence[Mapping[Var, Term]]) -> list[str]:
    """What a proof establishes: the problem, a complete set of its unifiers, and the conclusion."""
    notation = Notation(problem, *unifiers)
    asked = statements(problem, reserved=[*notation.lets, *notation.spelling.names])
    count = plural(len(unifiers), "unifier")
    claim = f"the set of {count} is sound and complete" if unifiers else "there is no unifier"
    lines = lookalikes.legible([*asked, *_lines(notation, unifiers)])
    return [*title(problem.name), *lines, f"proved: {claim}"]


def _lines(notation: Notation, unifiers: Sequence[Mapping[Var, Term]]) -> list[str]:
    lines = notation.preamble()
    for unifier in unifiers:
        bindings = [f"{notation.text(x)} -> {notation.text(t)}" for x, t in unifier.items()]
        fits = sum(len(binding) + 2 for binding in bindings) <= _WIDTH
        lines += ("{" + (", " if fits else ",\n ").join(bindings) + "}").split("\n")
    return lines
