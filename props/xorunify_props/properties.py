"""Properties of a unification algorithm on one problem. Each raises AssertionError if it fails.

The theory is the problem's own. With `triangular`, an answer's bindings may refer to each other.
"""

import random
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice
from typing import TypeAlias

from xorunify import InputError, Problem, Substitution, Term, UnifierLike, Var, check
from xorunify.checking.foreign import cover, first_failure
from xorunify.model.problem import from_sides, names, sides
from xorunify.solving.oracle import meant
from xorunify.text.answers import from_values as read_answer
from xorunify_normalize.limits import unlimited
from xorunify_normalize.terms.names import INV, XOR, fresh_names
from xorunify_normalize.terms.substitution import substitute
from xorunify_normalize.terms.term import sides_of, variables
from xorunify_props.enumeration import ground_solutions
from xorunify_props.generation.axioms import rewritten
from xorunify_props.generation.editing import holds

Solver: TypeAlias = Callable[[Problem], Iterable[UnifierLike]]


def require(condition: object, problem: Problem, failure: Callable[[], str]) -> None:
    # Under `python -O`, an `assert` statement would be a check that cannot fail.
    if not condition:
        raise AssertionError(f"for the problem\n{problem}\n{failure()}")


def assert_correct(
    solver: Solver, problem: Problem, *, require_minimal: bool = False, triangular: bool = False
) -> None:
    """The answer is sound and complete, and on request no unifier subsumes another."""
    answer = solver(problem)
    verdict = check(problem, answer, require_minimal=require_minimal, triangular=triangular)
    require(verdict.ok, problem, verdict.__str__)


def assert_sound(solver: Solver, problem: Problem, *, triangular: bool = False) -> None:
    """Each answer is a unifier. This trusts the e-graph alone."""
    unifiers = _solve(solver, problem, triangular)
    failure = first_failure(problem, unifiers, unlimited)
    if failure is not None:
        require(False, problem, lambda: f"{unifiers[failure.position]} is not a unifier")


def assert_covers(
    solver: Solver, problem: Problem, solution: Mapping[Var, Term], *, triangular: bool = False
) -> None:
    """A known unifier, such as a planted one, is an instance of some answer."""
    unifiers, known = _solve(solver, problem, triangular), Substitution(solution)
    try:
        require_covered(problem, unifiers, [known])
    except AssertionError:
        if first_failure(problem, [known], unlimited) is None:
            raise
        raise InputError(f"the solution {known} is not a unifier of\n{problem}") from None


def assert_covers_ground_solutions(
    solver: Solver, problem: Problem, *, triangular: bool = False
) -> None:
    """Each unifier among hundreds of small ground substitutions is an instance of an answer."""
    require_covered(problem, _solve(solver, problem, triangular), ground_solutions(problem))


def assert_invariant(
    solver: Solver, problem: Problem, seed: int = 0, *, triangular: bool = False
) -> None:
    """Renaming variables, reordering equations and applying axioms give an equivalent answer."""
    original = _solve(solver, problem, triangular)
    disguised, renaming = _disguised(problem, random.Random(seed))
    renamed_back = [
        Substitution({x: unifier.get(y, y) for x, y in renaming.items()})
        for unifier in _solve(solver, disguised, triangular)
    ]
    require_covered(problem, original, renamed_back, f"the answer, unlike that to\n{disguised}\n")
    require_covered(problem, renamed_back, original, f"the answer to\n{disguised}\n")


def _disguised(problem: Problem, generator: random.Random) -> tuple[Problem, dict[Var, Var]]:
    """An equivalent problem, and the renaming of variables that leads to it.

    The problem gains no XOR or inv unless it has one already, since the solver may lack them.
    """
    equations = [generator.sample(equation, 2) for equation in problem.equations]
    generator.shuffle(equations)
    terms = rewritten(
        [side for pair in equations for side in pair],
        4,
        generator.randrange,
        problem.theory,
        add_xor=holds(sides(problem), XOR),
        add_inv=holds(sides(problem), INV),
    )
    remaining = set(variables(terms))
    terms += [x for x in problem.variables if x not in remaining for _ in range(2)]
    new = list(islice(fresh_names("R", names(problem)), len(problem.variables)))
    generator.shuffle(new)
    renaming = {x: Var(name, x.sort) for x, name in zip(problem.variables, new, strict=True)}
    renamed = substitute(renaming, terms + sides_of(problem.disequations))
    unequal = len(problem.disequations)
    return from_sides(renamed, theory=problem.theory, disequations=unequal), renaming


def require_covered(
    problem: Problem,
    general: Sequence[Substitution],
    special: Sequence[Substitution],
    who: str = "the answer ",
) -> None:
    covered = cover(general, special, problem, unlimited)
    missed = [unifier for i, unifier in enumerate(special) if i not in covered]
    require(not missed, problem, lambda: f"{who}does not cover {missed[0]}")


def _solve(solver: Solver, problem: Problem, triangular: bool) -> list[Substitution]:
    if not isinstance(problem, Problem):
        raise InputError(f"`problem` is a Problem, not a {type(problem).__name__}")
    given = read_answer(solver(problem), problem, unlimited, "<answer>")
    return [Substitution(meant(u, n, triangular)) for n, u in enumerate(given, start=1)]
