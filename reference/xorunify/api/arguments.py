"""Turns what callers pass into the values that the layers below take, or raises InputError."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

from xorunify.model.problem import Problem, as_read, sides, signature_of
from xorunify.text.notations import Syntax
from xorunify.text.problems import as_problem, read_terms_in
from xorunify.text.theories import require_syntax, require_theory
from xorunify_normalize.errors import InputError
from xorunify_normalize.limits import Budget, Tick
from xorunify_normalize.terms.signature import EMPTY
from xorunify_normalize.terms.substitution import Substitution
from xorunify_normalize.terms.term import ZERO, App, Term, Var, equations_of, name_of, subterms
from xorunify_normalize.theory.fragment import settled
from xorunify_normalize.theory.theory import Theory, with_theory
from xorunify_normalize.theory.widening import Question

# A problem, its text, or its equations.
ProblemLike: TypeAlias = Problem | str | Iterable[tuple[Term | str, Term | str]]
# A substitution counts with both its variables and their values.
Terms: TypeAlias = Term | Problem | Iterable[Term]
OneOrMany: TypeAlias = Mapping[Var, Term] | Iterable[Mapping[Var, Term]]

_WAYS = 'write unify("s =? t"), or with terms unify(s, t) or unify([(s, t), ...])'


def a_problem(
    given: ProblemLike | Term, theory: Theory, timeout: float | None, syntax: Syntax = "xorunify"
) -> Problem:
    require_syntax(syntax)
    if isinstance(given, Problem | str | bytes):
        return as_problem(given, timeout, theory=theory, syntax=syntax)
    if not isinstance(given, Iterable) or isinstance(given, Mapping):
        raise InputError(f"expected a problem, not a {type(given).__name__}\nhint: {_WAYS}")
    written: list[Term | str] = []
    for equation in given:
        if not (isinstance(equation, tuple | list) and len(equation) == 2):
            raise InputError(f"an equation is a pair of terms, not {equation!r}\nhint: {_WAYS}")
        written += equation
    return _from_sides(written, require_theory(theory), Budget(timeout).tick, syntax)


def _from_sides(written: list[Term | str], theory: Theory, tick: Tick, syntax: Syntax) -> Problem:
    terms, (read, theory, _) = read_terms_in(written, theory, tick, syntax=syntax)
    terms, read, theory = settled(Question(terms, read, theory), solving=True)
    problem = Problem(equations_of(terms), theory=theory)
    if not any(isinstance(side, str | bytes) for side in written):
        return problem
    # An answer is in the syntax that was asked for. In ours, it does not see the texts' `let`s.
    if syntax == "xorunify":
        read = replace(signature_of(problem), declared=read.declared, remarks=read.remarks)
    return as_read(problem.equations, (), None, theory, read)


def two_sides(left: object, right: object, theory: Theory) -> Problem:
    """The problem in a call like unify(s, t)."""
    if not (isinstance(left, Var | App) and isinstance(right, Var | App)):
        kinds = " and ".join(f"a {type(side).__name__}" for side in (left, right))
        raise InputError(f"the sides of an equation are two terms, not {kinds}\nhint: {_WAYS}")
    return Problem([(left, right)], theory=require_theory(theory))


def bare_terms(given: Sequence[Term | str], theory: Theory, tick: Tick, syntax: Syntax) -> Question:
    """Reads the texts among the terms. What their statements declare is added to the theory."""
    terms, (signature, theory, _) = read_terms_in(
        given, require_theory(theory), tick, syntax=syntax
    )
    require_fit(terms, theory)
    return Question(terms, signature, theory)


def require_fit(terms: Iterable[Term], theory: Theory) -> None:
    """Refuses terms that give one of the theory's symbols another meaning."""
    signature = with_theory(EMPTY, theory)
    if signature.entries:
        signature.extended(t for t in subterms(terms) if name_of(t) in signature.entries)


def some_terms(given: Terms, keyword: str) -> list[Term]:
    if isinstance(given, Problem):
        return sides(given)
    terms = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if isinstance(given, Mapping):
        terms += given.values()
    checked = [term for term in terms if isinstance(term, Var | App)]
    if len(checked) < len(terms):
        raise InputError(
            f"`{keyword}` is a term or a collection of terms\nhint: parse_term reads one from text"
        )
    return checked


def names_to_avoid(avoid: Terms) -> frozenset[str]:
    return frozenset(map(name_of, subterms(some_terms(avoid, "avoid"))))


def substitutions(given: OneOrMany) -> list[Substitution]:
    members = [given] if isinstance(given, Mapping) or not isinstance(given, Iterable) else [*given]
    if not all(isinstance(member, Mapping) for member in members):
        raise InputError("expected a substitution, or a collection of substitutions")
    return list(map(Substitution, members))


def over(on: Problem | Iterable[Var], theory: Theory) -> Problem:
    """A problem that has these variables, over which substitutions are compared."""
    if isinstance(on, Problem):
        return a_problem(on, theory, None)
    variables = list(on) if isinstance(on, Iterable) else [on]
    if not all(isinstance(variable, Var) for variable in variables):
        raise InputError("`on` must be a Problem or a collection of Var")
    return Problem([(ZERO, ZERO), *((x, x) for x in variables)], theory=require_theory(theory))
