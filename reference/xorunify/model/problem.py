"""A unification problem: equations to be made true modulo E, all at once."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypedDict, final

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
from xorunify_normalize.theory.rules import Rule
from xorunify_normalize.theory.theory import (
    PLAIN,
    Theory,
    has_powers,
    is_provisional,
    notes_of,
    provisional,
    with_sorts,
)
from xorunify_normalize.theory.theory import symbols_of as symbols_of
from xorunify_normalize.theory.theory import with_theory as with_theory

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
    theory: Theory
    disequations: tuple[Equation, ...]
    _nodes: tuple[Term, ...] = field(compare=False)
    _signature: Signature = field(compare=False)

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
        if has_powers(theory) and (is_provisional(theory) or _is_tamarins(signature)):
            terms, signature, theory = _settled(terms, signature, theory)
            pairs = tuple(equations_of(terms))
            equations, disequations = pairs[: len(equations)], pairs[len(equations) :]
        if notes_of(theory).gaps:
            from xorunify.model.gaps import require_no_gap  # No proof file leads here.

            require_no_gap(terms, theory)
        nodes = tuple(subterms(terms))
        vars(self).update(
            equations=equations,
            name=name,
            theory=with_sorts(theory, [term.sort for term in nodes if term.sort is not None]),
            disequations=disequations,
            variables=tuple([term for term in nodes if isinstance(term, Var)]),
            _nodes=nodes,
            _signature=signature or with_theory(EMPTY, theory).extended(nodes),
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        """The ways in which the problem may have been misread, as the command prints them."""
        from xorunify.model.misreadings import warnings_of  # No part of what verification trusts.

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
        """It unpickles as a `State`."""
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


def _is_tamarins(signature: Signature | None) -> bool:
    return signature is not None and signature.syntax != Signature.syntax


def _settled(
    terms: list[Term], signature: Signature | None, theory: Theory
) -> tuple[list[Term], Signature | None, Theory]:
    """Tamarin's powers, in a theory that gives all their solutions."""
    from xorunify.model import widening  # No proof file leads here, so verification never does.

    if signature is not None and not is_provisional(theory):
        theory = provisional(theory, widening.namesakes(signature.entries))
    terms, settled, theory = widening.for_unifying(terms, signature or EMPTY, theory)
    return terms, signature and settled, theory


def as_read(
    equations: Sequence[Equation],
    disequations: Sequence[Equation],
    name: str | None,
    theory: Theory,
    signature: Signature,
) -> Problem:
    """For a reader, which has tested the parts, and whose signature holds all their names."""
    problem = object.__new__(Problem)
    problem._fill(tuple(equations), tuple(disequations), name, theory, signature)
    return problem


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


def _equation(equation: object) -> Equation:
    match equation:
        case [Var() | App() as left, Var() | App() as right]:
            return left, right
        case _:
            raise InputError(f"an equation is a pair of terms, not {equation!r}")


def sides(problem: Problem) -> list[Term]:
    """Those of the equations, then those of the disequations."""
    return sides_of(problem.equations + problem.disequations)


def nodes(problem: Problem) -> tuple[Term, ...]:
    """The distinct subterms, in the order of `subterms`."""
    return problem._nodes


def signature_of(problem: Problem) -> Signature:
    """The names of its terms and its theory, and what its text declared and defined."""
    return problem._signature


def names(problem: Problem) -> set[str]:
    """The names that mean something in the problem, which a fresh name must avoid."""
    return set(problem._signature.entries)


def title(name: str | None) -> list[str]:
    return [] if name is None else [f"problem {name}"]


def statements(problem: Problem, reserved: Iterable[str] = ()) -> list[str]:
    """The lines of the problem's text below its title. `let` avoids the `reserved` names."""
    signature, theory = problem._signature, problem.theory
    shared = with_theory(signature.for_rules(), theory)
    printer = Printer(sides(problem), reserved, signature=signature)
    return [
        *([f"syntax {signature.syntax}"] if signature.syntax != Signature.syntax else []),
        *signature.pins(problem._nodes),
        *([f"use {' '.join(theory.use)}"] if theory.use else []),
        *signature.ac_declarations(theory.ac),
        *declarations_for(signature, shared.entries if theory.rules else ()),
        *(_rule(rule, shared) for rule in theory.rules),
        *declarations_for(signature, (n for n in signature.entries if n not in shared.entries)),
        *printer.preamble(),
        *(f"{printer.text(s)} =? {printer.text(t)}" for s, t in problem.equations),
        *(f"{printer.text(s)} != {printer.text(t)}" for s, t in problem.disequations),
    ]


def _rule(rule: Rule, shared: Signature) -> str:
    """A variable that would be misread is declared for this rule alone."""
    own = {x.name: meaning_of(x) for x in variables([rule.left])}
    signature = replace(shared, entries={**shared.entries, **own})
    printer = Printer([rule.left, rule.right], signature=signature)
    odd = [n for n, m in own.items() if n in shared.entries or not signature.is_plain(n, m)]
    local = f"vars {' '.join(odd)} : " if odd else ""
    return f"rule {local}{printer.text(rule.left)} -> {printer.text(rule.right)}"
