"""A unification problem: equations to be made true modulo a theory, all at once."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypedDict, final

from xorunify.model.misreadings import warnings_of
from xorunify_normalize.errors import InputError
from xorunify_normalize.terms.lookalikes import legible
from xorunify_normalize.terms.pickling import Call, after
from xorunify_normalize.terms.printer import Printer, declarations_for
from xorunify_normalize.terms.signature import (
    EMPTY,
    Meaning,
    Signature,
    Stored,
    meaning_of,
    restored,
)
from xorunify_normalize.terms.term import (
    App,
    Equation,
    PrettyPrinter,
    Term,
    Var,
    calls_for,
    equations_of,
    sides_of,
    subterms,
    variables,
)
from xorunify_normalize.theory.fragment import settled
from xorunify_normalize.theory.gaps import require_no_gap
from xorunify_normalize.theory.notes import NO_NOTES
from xorunify_normalize.theory.rules import Rule
from xorunify_normalize.theory.theory import (
    PLAIN,
    Theory,
    class_part,
    has_powers,
    notes_of,
    require_in_class,
    with_notes,
    with_sorts,
    with_tamarin_powers,
    with_theory,
    without_idle_pairing,
)
from xorunify_normalize.theory.widening import Question, namesakes

_NAME = re.compile(r"[^\s#;]+")


def is_problem_name(name: object) -> bool:
    return isinstance(name, str) and name.isprintable() and bool(_NAME.fullmatch(name))


class State(TypedDict):
    """A problem as pickles hold it. Later releases must read this."""

    equations: list[Equation]
    disequations: list[Equation]
    name: str | None
    theory: Theory
    signature: Stored
    lets: dict[str, Term]


@final
@dataclass(frozen=True, init=False, repr=False)
class Problem:
    """One or more equations, and perhaps a name. `str()` gives the text of a problem file.

    `variables` lists the variables from left to right. A name means one thing throughout, and in
    the theory. The sorts of `theory` are those that the terms have.
    """

    equations: tuple[Equation, ...]
    name: str | None
    variables: tuple[Var, ...] = field(compare=False)  # `case Problem(...)` relies on this order.
    theory: Theory = field(compare=False)
    disequations: tuple[Equation, ...]
    _nodes: tuple[Term, ...] = field(compare=False)
    _signature: Signature = field(compare=False)
    # `==` compares the theory without its notes, since they leave this problem's unifiers alone.
    _laws: Theory

    def __init__(
        self,
        equations: Iterable[Equation],
        name: str | None = None,
        *,
        theory: Theory = PLAIN,
        disequations: Iterable[Equation] = (),
    ) -> None:
        checked, unequal = tuple(map(_equation, equations)), tuple(map(_equation, disequations))
        if not isinstance(theory, Theory):
            raise InputError(f"`theory` is a Theory, not a {type(theory).__name__}")
        if not checked and not unequal:
            raise InputError("a problem needs at least one equation")
        if name is not None and not is_problem_name(name):
            raise InputError(f"{name!r} cannot name a problem: use one word without # or ;")
        self._fill(checked, unequal, name, theory, None)

    def _fill(
        self,
        equations: tuple[Equation, ...],
        disequations: tuple[Equation, ...],
        name: str | None,
        theory: Theory,
        signature: Signature | None,
    ) -> None:
        terms = sides_of(equations + disequations)
        if signature is not None and signature.syntax != Signature.syntax:
            theory = _in_tamarins_notation(theory, signature)
        if notes_of(theory) != NO_NOTES:  # No proof file can state notes.
            terms, read, theory = settled(Question(terms, signature or EMPTY, theory), solving=True)
            require_no_gap(terms, theory)
            pairs, signature = tuple(equations_of(terms)), signature and read
            equations, disequations = pairs[: len(equations)], pairs[len(equations) :]
        nodes = tuple(subterms(terms))
        theory = with_sorts(theory, [term.sort for term in nodes if term.sort is not None])
        vars(self).update(
            equations=equations,
            name=name,
            theory=theory,
            disequations=disequations,
            variables=tuple([term for term in nodes if isinstance(term, Var)]),
            _nodes=nodes,
            _signature=signature or with_theory(EMPTY, theory).extended(nodes),
            _laws=with_notes(without_idle_pairing(theory), NO_NOTES),
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        """The ways in which the problem may have been misread, as the command prints them."""
        return tuple(warnings_of(sides(self), self._signature, self.theory))

    def __str__(self) -> str:
        return "\n".join([*title(self.name), *legible(statements(self))])

    def __repr__(self) -> str:
        return f"parse_problem({str(self)!r})"

    def _repr_pretty_(self, printer: PrettyPrinter, cycle: bool) -> None:
        printer.text(repr(self))

    def __copy__(self) -> Problem:
        return self

    def __getstate__(self) -> Call:
        """The result unpickles as a `State`."""
        lets = {n: t for n, t in self._signature.entries.items() if not isinstance(t, Meaning)}
        calls = calls_for([*sides(self), *lets.values()])
        state = {
            "equations": [(calls[s], calls[t]) for s, t in self.equations],
            "disequations": [(calls[s], calls[t]) for s, t in self.disequations],
            "name": self.name,
            "theory": self.theory,
            "signature": self._signature.stored(),
            "lets": {name: calls[term] for name, term in lets.items()},
        }
        return after(calls, state)

    def __setstate__(self, state: State) -> None:
        equations, disequations = tuple(state["equations"]), tuple(state["disequations"])
        signature = restored(state["signature"], state["lets"])
        self._fill(equations, disequations, state["name"], state["theory"], signature)


def _in_tamarins_notation(theory: Theory, signature: Signature) -> Theory:
    """In that notation any powers are Tamarin's, however they came into the theory."""
    if has_powers(theory) and not notes_of(theory).tamarin_powers:
        return with_tamarin_powers(theory, namesakes(signature.entries))
    return theory


def as_read(
    equations: Sequence[Equation],
    disequations: Sequence[Equation],
    name: str | None,
    theory: Theory,
    signature: Signature,
) -> Problem:
    """A problem from a reader, which has tested its parts and put their names in the signature."""
    problem = object.__new__(Problem)
    problem._fill(tuple(equations), tuple(disequations), name, theory, signature)
    return problem


def about(question: Question) -> Problem:
    """The problem t =? t for the question's one term. Tamarin's powers get their whole theory."""
    if question.signature.syntax != Signature.syntax:
        question = question._replace(
            theory=_in_tamarins_notation(question.theory, question.signature)
        )
    (term,), signature, theory = (
        question.widened() if notes_of(question.theory).tamarin_powers else question
    )
    # Terms from Python are not yet in the signature. It refuses a name that has two meanings.
    signature = with_theory(signature, theory).extended(subterms([term]))
    return as_read([(term, term)], (), None, theory, signature)


def from_sides(
    terms: Sequence[Term], name: str | None = None, *, theory: Theory = PLAIN, disequations: int = 0
) -> Problem:
    """The inverse of `sides`, given the number of disequations."""
    pairs = equations_of(terms)
    cut = len(pairs) - disequations
    return Problem(pairs[:cut], name, theory=theory, disequations=pairs[cut:])


def renamed(problem: Problem, name: str | None) -> Problem:
    """The same problem under another name."""
    return as_read(
        problem.equations, problem.disequations, name, problem.theory, problem._signature
    )


def with_sides(problem: Problem, question: Question) -> Problem:
    """The problem with the question's terms as its sides, in the question's theory."""
    pairs, cut = equations_of(question.terms), len(problem.equations)
    return as_read(pairs[:cut], pairs[cut:], problem.name, question.theory, question.signature)


def within_class(problem: Problem, what: str) -> Problem:
    """The problem without the laws beyond the class. `what` is refused if it reaches one."""
    require_in_class(problem._nodes, problem.theory, what)
    if (part := class_part(problem.theory)) is problem.theory:
        return problem
    return with_sides(problem, Question(sides(problem), problem._signature, part))


def _equation(equation: object) -> Equation:
    match equation:
        case [Var() | App() as left, Var() | App() as right]:
            return left, right
        case _:
            raise InputError(f"an equation is a pair of terms, not {equation!r}")


def sides(problem: Problem) -> list[Term]:
    """The sides of the equations, and then those of the disequations."""
    return sides_of(problem.equations + problem.disequations)


def nodes(problem: Problem) -> tuple[Term, ...]:
    """The distinct subterms, in the order of `subterms`."""
    return problem._nodes


def signature_of(problem: Problem) -> Signature:
    """The names in the problem and its theory, with those that its text declared or defined."""
    return problem._signature


def names(problem: Problem) -> set[str]:
    """The names that mean something in the problem, which a fresh name must avoid."""
    return set(problem._signature.entries)


def title(name: str | None) -> list[str]:
    return [] if name is None else [f"problem {name}"]


def statements(problem: Problem, reserved: Iterable[str] = ()) -> list[str]:
    """The lines of the problem's text below its title. `let` avoids the `reserved` names."""
    signature, theory = problem._signature, problem.theory
    if signature.syntax == Signature.syntax:
        theory = without_idle_pairing(theory)
    shared = with_theory(signature.for_rules(), theory)
    printer = Printer(sides(problem), reserved, signature=signature)
    return [
        *([f"syntax {signature.syntax}"] if signature.syntax != Signature.syntax else []),
        *signature.pins(problem._nodes),
        *([f"use {' '.join(theory.use)}"] if theory.use else []),
        *signature.ac_declarations(theory.ac),
        *([f"comm {' '.join(theory.comm)}"] if theory.comm else []),
        *declarations_for(signature, shared.entries if theory.rules else ()),
        *(_rule(rule, shared) for rule in theory.rules),
        *declarations_for(signature, (n for n in signature.entries if n not in shared.entries)),
        *printer.preamble(),
        *(f"{printer.text(s)} =? {printer.text(t)}" for s, t in problem.equations),
        *(f"{printer.text(s)} != {printer.text(t)}" for s, t in problem.disequations),
    ]


def _rule(rule: Rule, shared: Signature) -> str:
    """The `rule` statement, which declares each variable that would otherwise be misread."""
    own = {x.name: meaning_of(x) for x in variables([rule.left])}
    signature = replace(shared, entries={**shared.entries, **own})
    printer = Printer([rule.left, rule.right], signature=signature)
    odd = [n for n, m in own.items() if n in shared.entries or not signature.is_plain(n, m)]
    declared = (f"{n}:{own[n].sort}" if own[n].sort else n for n in odd)
    local = f"vars {' '.join(declared)} : " if odd else ""
    return f"rule {local}{printer.text(rule.left)} -> {printer.text(rule.right)}"
