"""Compares substitutions, and judges a claimed set of unifiers."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import TypeAlias

from xorunify.api import arguments
from xorunify.api.arguments import OneOrMany, ProblemLike
from xorunify.checking import subsumption
from xorunify.checking.foreign import for_comparing
from xorunify.model.problem import Problem
from xorunify.model.verdict import Verdict
from xorunify.solving import oracle
from xorunify.text import answers
from xorunify.text.notations import Syntax
from xorunify.text.source import Source
from xorunify_normalize.limits import Budget, Tick
from xorunify_normalize.terms.substitution import Bindings, Substitution
from xorunify_normalize.terms.term import Term, Var
from xorunify_normalize.theory.theory import PLAIN, Theory

# A term may also be given as text, or as a JSON tree.
TermLike: TypeAlias = Term | str | Mapping[str, str] | Sequence[object]
# Another tool may give a unifier with variables or with their names as keys.
UnifierLike: TypeAlias = Mapping[Var, TermLike] | Mapping[str, TermLike]


def subsumes(
    general: OneOrMany,
    special: OneOrMany,
    on: Problem | Iterable[Var],
    *,
    theory: Theory = PLAIN,
    timeout: float | None = None,
) -> bool:
    """Whether `special` is an instance of `general` on the given variables, or on a problem's.

    Either may be a set of substitutions: each special one must be an instance of a general one.
    """
    one, other = arguments.substitutions(general), arguments.substitutions(special)
    return _subsumes(one, other, arguments.over(on, theory), Budget(timeout))


def equivalent(
    first: OneOrMany,
    second: OneOrMany,
    on: Problem | Iterable[Var],
    *,
    theory: Theory = PLAIN,
    timeout: float | None = None,
) -> bool:
    """Whether two substitutions, or two sets of them, subsume each other."""
    one, other = arguments.substitutions(first), arguments.substitutions(second)
    problem, budget = arguments.over(on, theory), Budget(timeout)
    return _subsumes(one, other, problem, budget) and _subsumes(other, one, problem, budget)


def check(
    problem: ProblemLike,
    unifiers: Iterable[UnifierLike] | str,
    *,
    triangular: bool = False,
    require_minimal: bool = False,
    certify: bool = False,
    proof: bool = False,
    theory: Theory = PLAIN,
    syntax: Syntax | None = None,
    timeout: float | None = None,
) -> Verdict:
    """Judges a claimed set of unifiers, given as mappings or as the content of an answer file.

    A limit gives the verdict "undecided". An answer that cannot be read raises InputError. The
    answer is read in the problem's notation. If the problem is not given as text, `syntax` can name
    another notation for the answer. With `certify`, a right answer passes only once a proof of it
    has been checked. `proof` does the same, and keeps that proof in the verdict.

    >>> verdict = check("f(X) + f(Y) =? f(a) + f(b)", [{"X": "a", "Y": "b"}])
    >>> verdict.sound, verdict.complete, str(verdict.missed)
    (True, False, '{X -> b, Y -> a}')
    """
    budget = Budget(timeout)
    rules = oracle.Rules(
        triangular=triangular, require_minimal=require_minimal, certify=certify, keeps_proof=proof
    )
    # A verdict needs its problem, so the timeout does not apply to reading the problem.
    asked = arguments.a_problem(problem, theory, None, "xorunify" if syntax is None else syntax)
    notation = None if isinstance(problem, str | bytes) else syntax
    return oracle.judge(asked, partial(_read_answer, unifiers, notation), rules, budget)


def _read_answer(
    unifiers: Iterable[UnifierLike] | str, syntax: Syntax | None, problem: Problem, tick: Tick
) -> list[Bindings]:
    if isinstance(unifiers, str):
        (answer,) = answers.from_source(Source(unifiers, "<answer>"), [problem], syntax)
        return answer(problem, tick)
    return answers.from_values(unifiers, problem, tick, "<answer>", syntax)


def _subsumes(
    general: list[Substitution], special: list[Substitution], on: Problem, budget: Budget
) -> bool:
    budget.phase = "matching"
    on, both = for_comparing(on, [*general, *special])
    arguments.require_fit((t for s in both for t in s.values()), on.theory)
    general, special = both[: len(general)], both[len(general) :]
    return len(subsumption.cover(general, special, on, budget.tick)) == len(special)
