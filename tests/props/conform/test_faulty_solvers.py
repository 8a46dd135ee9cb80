"""`assert_conforms` catches each realistic mistake, and passes each correct solver."""

from functools import partial

import pytest

from tests.agreement import shared_variables
from tests.props import ac_solvers, syntactic_solvers, theory_solvers, wide_solvers
from tests.props.solvers import FAULTS, correct, disguised, first_unifier_only
from tests.support import count
from tests.theories import LATER_THEORIES, THEORIES, WIDE_THEORIES, rule_set
from xorunify import Theory, check, unify
from xorunify.model.problem import nodes, sides
from xorunify_props import ConformanceError, assert_conforms
from xorunify_props.conform.capture import Probes
from xorunify_props.conform.selection import EXAMPLES
from xorunify_props.generation.editing import size

WITH_OPTIONS = (
    theory_solvers.FAULTS | ac_solvers.FAULTS | syntactic_solvers.FAULTS | wide_solvers.FAULTS
)
KINDS = FAULTS | {solver: kind for solver, (kind, _) in WITH_OPTIONS.items()}
THEORY_OF = {solver: options for solver, (_, options) in WITH_OPTIONS.items()}


@pytest.mark.scaled
@pytest.mark.parametrize(("solver", "kind"), KINDS.items(), ids=[s.__name__ for s in KINDS])
@pytest.mark.parametrize(
    "options",
    [{"examples": 0}, {"suite": False, "examples": count(200, EXAMPLES)}],
    ids=["hard cases", "generated"],
)
def test_each_mistake_is_caught_and_shrunk(solver, kind, options, monkeypatch):
    """The hard cases alone catch it, and so do the generated problems. A default run asks both."""
    monkeypatch.setattr(Probes, "common_names", lambda _: None)  # No probe may help either set.
    theory = THEORY_OF.get(solver, {})
    with pytest.raises(ConformanceError) as caught:
        assert_conforms(solver, **options, **theory)
    problem, verdict = caught.value.problem, caught.value.verdict
    assert ("incomplete" if verdict.sound else "unsound") == kind
    assert size(sides(problem)) <= 12
    assert problem.theory.use == theory.get("theory", Theory()).use
    assert not check(problem, solver(problem)).ok
    assert str(verdict) in str(caught.value)


def the_papers_algorithm(problem):
    algorithm = "optimized" if shared_variables(problem) < 7 else "guided"
    return unify(problem, algorithm, minimize=False, verify=False)


@pytest.mark.scaled
@pytest.mark.parametrize(
    ("solver", "options"),
    [
        (correct, {"require_minimal": True, "certify": True}),
        (the_papers_algorithm, {}),
        (disguised, {"require_minimal": True}),
        (partial(disguised, triangular=True), {"require_minimal": True, "triangular": True}),
        (correct, {"certify": True, "theory": THEORIES["everything"], "disequations": True}),
        (correct, {"require_minimal": True, "theory": rule_set(1) | THEORIES["sorts"]}),
        (correct, {"certify": True, "theory": LATER_THEORIES["tamarin"], "disequations": True}),
        (correct, {"require_minimal": True, "theory": Theory(ac=["bag", "f"]), "xor": False}),
        (
            correct,
            {
                "require_minimal": True,
                "theory": WIDE_THEORIES["commutative"] | WIDE_THEORIES["unit"],
            },
        ),
    ],
    ids=[
        "guided",
        "optimized",
        "disguised",
        "triangular",
        "everything",
        "own rules",
        "tamarin",
        "plain AC",
        "beyond the class",
    ],
)
def test_no_false_alarm(solver, options):
    asked = []
    assert_conforms(lambda p: asked.append(p) or solver(p), examples=count(150, 3000), **options)
    assert len(asked) > count(150, 3000)


def test_redundancy_fails_only_on_request():
    def doubled(problem):
        return correct(problem) * 2

    assert_conforms(doubled, examples=0)
    with pytest.raises(ConformanceError, match="not-minimal"):
        assert_conforms(doubled, examples=0, require_minimal=True)


def test_a_solver_that_raises():
    def fragile(problem):
        yield from correct(problem) if "inv" not in str(problem.equations) else [1 / 0]

    with pytest.raises(ConformanceError, match="ZeroDivisionError") as caught:
        assert_conforms(fragile, examples=0)
    assert (size(sides(caught.value.problem)), caught.value.verdict) == (3, None)
    assert_conforms(fragile, examples=30, inv=False)


def test_a_run_that_judges_nothing_does_not_pass():
    def refuses(problem):
        raise NotImplementedError

    with pytest.raises(ConformanceError, match="nothing was judged"):
        assert_conforms(refuses, examples=5)


def test_a_signature_bounds_all_that_is_asked():
    asked = []
    with pytest.raises(ConformanceError):
        assert_conforms(
            lambda p: asked.append(p) or first_unifier_only(p),
            examples=60,
            signature={"k": 0, "h": 3},
            inv=False,
        )
    symbols = {getattr(t, "symbol", "xor") for p in asked for t in nodes(p)}
    assert symbols == {"xor", "k", "h"}
