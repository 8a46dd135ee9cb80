"""Solves one problem or many."""

from collections.abc import Collection, Iterable, Iterator

from xorunify.api import arguments
from xorunify.api.arguments import ProblemLike, Terms
from xorunify.checking.soundness import Hold
from xorunify.combination.optimized import Optimization
from xorunify.model.output import plural
from xorunify.model.problem import Problem
from xorunify.model.solution import Solution
from xorunify.solving.algorithms import ALGORITHMS, Algorithm, posed_for, require_known, start
from xorunify.solving.batches import in_batches
from xorunify.solving.evidence import writer
from xorunify.solving.evidence.proving import proof_of
from xorunify.text.notations import Syntax
from xorunify.text.theories import require_syntax
from xorunify_normalize import egraph
from xorunify_normalize.errors import InputError, LimitError
from xorunify_normalize.limits import Budget
from xorunify_normalize.terms.substitution import Substitution
from xorunify_normalize.terms.term import App, Term, Var
from xorunify_normalize.theory.theory import PLAIN, Theory

_NO_VERIFY = "verify=False"


def unify(
    problem: ProblemLike | Term,
    algorithm: Algorithm | Term = "guided",
    minimize: bool = True,
    verify: bool = True,
    timeout: float | None = None,
    *,
    without: Collection[Optimization] = (),
    proof: bool = False,
    theory: Theory = PLAIN,
    syntax: Syntax = "xorunify",
    avoid: Terms = (),
    max_unifiers: int | None = None,
) -> Solution:
    """Returns a complete set of unifiers, which with `minimize` is also minimal.

    `unify(s, t)` is short for `unify([(s, t)])`. With `verify`, the e-graph confirms each unifier.
    Beyond the class of rules, "guided" hands the problem to "narrowing", and rewriting confirms.
    `without` switches off optimizations of "optimized". With `proof`, the result holds a proof of
    completeness; that needs "guided". No new variable gets a name that occurs in `avoid`. A search
    that yields more than `max_unifiers` stops, and the result's `complete` is then False.

    >>> for unifier in unify("f(X) + f(Y) =? f(a) + f(b)"):
    ...     print(unifier)
    {X -> a, Y -> b}
    {X -> b, Y -> a}
    """
    budget = Budget(timeout)
    if max_unifiers is not None and not (isinstance(max_unifiers, int) and max_unifiers > 0):
        raise InputError(f"max_unifiers must be a positive integer, or None, not {max_unifiers!r}")
    avoided = () if avoid == () else arguments.names_to_avoid(avoid)
    problem, algorithm = _problem_and_algorithm(problem, algorithm, theory, timeout, syntax)
    run = start(problem, budget, algorithm, without, proof=proof, avoid=avoided)
    if proof and algorithm != "guided":
        raise InputError("only the algorithm `guided` gives proofs")
    no_verify = None if proof else _NO_VERIFY  # The proof might reach a limit of its own.
    try:
        unifiers = run.solve(
            minimize=minimize, verify=verify, most=max_unifiers, no_verify=no_verify
        )
    except LimitError as error:
        if not budget.found:
            raise
        raise LimitError(f"{error}, with {plural(budget.found, 'unifier')} found") from None
    text = writer.file_text([proof_of(run, unifiers)]) if proof and not run.cut_off else None
    return Solution(problem, tuple(unifiers), text, not run.cut_off)


def unify_all(
    problems: Iterable[ProblemLike],
    algorithm: Algorithm = "guided",
    *,
    minimize: bool = True,
    verify: bool = True,
    theory: Theory = PLAIN,
    syntax: Syntax = "xorunify",
    timeout: float | None = None,
) -> Iterator[Solution]:
    """Yields what `unify` gives for each problem, in order. Small problems are verified together.

    It reads some problems ahead, but raises an error only after yielding all earlier solutions.
    `timeout` applies to each problem separately.

    >>> [len(solution) for solution in unify_all(["X =? a", "X =? f(X)"])]
    [1, 0]
    """
    if isinstance(problems, str | bytes) or not isinstance(problems, Iterable):
        raise InputError("expected a collection of problems\nhint: parse_problems reads a file's")
    require_known(algorithm)
    require_syntax(syntax)
    Budget(timeout)  # Refuses a bad timeout now, and not at the first result.

    def solution(problem: Problem, budget: Budget, hold: Hold = egraph.hold) -> Solution:
        run = start(problem, budget, algorithm)
        unifiers = run.solve(minimize=minimize, verify=verify, hold=hold, no_verify=_NO_VERIFY)
        return Solution(problem, tuple(unifiers))

    read = (
        posed_for(algorithm, arguments.a_problem(problem, theory, timeout, syntax))
        for problem in problems
    )
    return in_batches(read, solution, lambda problem: solution(problem, Budget(timeout)), timeout)


def iter_unifiers(
    problem: ProblemLike | Term,
    algorithm: Algorithm | Term = "guided",
    *,
    verify: bool = True,
    theory: Theory = PLAIN,
    syntax: Syntax = "xorunify",
    avoid: Terms = (),
    timeout: float | None = None,
) -> Iterator[Substitution]:
    """Computes each unifier when it is asked for. The stream is complete, but may not be minimal.

    The timeout starts with this call, and keeps running between unifiers.
    """
    budget = Budget(timeout)
    asked, algorithm = _problem_and_algorithm(problem, algorithm, theory, timeout, syntax)
    run = start(asked, budget, algorithm, avoid=arguments.names_to_avoid(avoid))
    return run.stream(verify=verify)


def unifiable(
    problem: ProblemLike | Term,
    other: Term | None = None,
    *,
    theory: Theory = PLAIN,
    syntax: Syntax = "xorunify",
    timeout: float | None = None,
) -> bool:
    """Whether a problem, or two terms, have a unifier. The first unifier found is verified.

    >>> unifiable("X =? f(X + Y)"), unifiable("X =? f(X + a)")
    (True, False)
    """
    if other is not None:
        problem = arguments.two_sides(problem, other, theory)
    unifiers = iter_unifiers(problem, theory=theory, syntax=syntax, timeout=timeout)
    return next(unifiers, None) is not None


def _problem_and_algorithm(
    first: ProblemLike | Term,
    second: Algorithm | Term,
    theory: Theory,
    timeout: float | None,
    syntax: Syntax,
) -> tuple[Problem, Algorithm]:
    """Reads the first two arguments: a problem and an algorithm, or the sides of an equation."""
    if isinstance(second, str) and second in ALGORITHMS:
        return posed_for(second, arguments.a_problem(first, theory, timeout, syntax)), second
    require_syntax(syntax)
    is_side = isinstance(first, Var | App) or (isinstance(first, str) and not {*"=≟≠"} & {*first})
    if not is_side and not isinstance(second, Var | App):
        require_known(second)
    return arguments.two_sides(first, second, theory), "guided"
