"""The Hypothesis strategies respect their options, and reach the hard cases."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.agreement import problems_sharing, shared_variables
from tests.props.solvers import inv_taken_as_free
from tests.support import examples, python
from tests.theories import LATER_THEORIES, THEORIES
from xorunify import App, InputError, Theory, check, normalize, unifiable, unify
from xorunify.model.problem import from_sides, sides
from xorunify_normalize.terms.term import name_of, subterms
from xorunify_normalize.theory.theory import symbols_of
from xorunify_props import problems, terms
from xorunify_props.generation.editing import size


def needs_an_inverse_oriented(problem):
    """Even after normalizing, a solver for which no inverse collapses misses a unifier."""
    normal = from_sides(normalize(App("sides", *sides(problem))).args)
    return not check(normal, inv_taken_as_free(normal)).complete


def test_the_mix_reaches_the_hard_cases():
    """Hypothesis favours simple choices, so its mix differs from that of a seeded run."""
    seen = {}

    @examples(400, 400)
    @given(problems())
    def sample(problem):
        seen[problem] = len(unify(problem, verify=False)), needs_an_inverse_oriented(problem)

    sample()
    assert len(seen) >= 250
    assert sum(unifiers > 0 for unifiers, _ in seen.values()) >= 0.5 * len(seen)
    assert sum(unifiers == 0 for unifiers, _ in seen.values()) >= 0.05 * len(seen)
    assert sum(unifiers > 1 for unifiers, _ in seen.values()) >= 0.15 * len(seen)
    assert sum(oriented for _, oriented in seen.values()) >= 0.1 * len(seen)


@examples(300, 4000)
@given(
    st.data(),
    st.integers(4, 30),
    st.sampled_from([{}, {"X": 0}, {"h": 3}, {"a": 0, "enc": 2}, {"F1": 1, "N1": 0}]),
    st.sampled_from(
        [Theory(), *map(THEORIES.get, ["everything", "sorts", "signing"]), *LATER_THEORIES.values()]
    ),
    st.tuples(*[st.booleans()] * 4),
)
def test_options_are_respected(data, max_size, signature, theory, flags):
    inv, xor, solvable, disequations = flags
    signature = signature if xor else {**signature, "k": 0}
    options = {"max_size": max_size, "signature": signature, "inv": inv, "theory": theory}
    options["xor"] = xor
    problem = data.draw(problems(solvable=solvable, disequations=disequations, **options))
    assert size(sides(problem)) <= max_size
    term = data.draw(terms(**options))
    assert size([term]) <= max_size
    every = subterms([*sides(problem), term])
    symbols = {t.symbol for t in every if isinstance(t, App) and t.sort is None}
    built_in = ["xor"] * xor + ["inv"] * inv
    assert symbols <= {*built_in, *signature, *map(name_of, symbols_of(theory))}
    assert problem.theory | theory == theory
    assert problem.theory.use == theory.use
    assert disequations or not problem.disequations
    assert not solvable or unifiable(problem)


@examples(100, 1000)
@given(problems_sharing(2))
def test_shared_variables_are_bounded(problem):
    assert shared_variables(problem) <= 2


@pytest.mark.parametrize(
    ("strategy", "options", "words"),
    [
        (problems, {"max_size": 1}, "at least 2"),
        (problems, {"max_size": 3, "disequations": True}, "at least 4"),
        (terms, {"max_size": -1}, "at least 1"),
        (terms, {"max_size": 0}, "at least 1"),
        (problems, {"signature": {"inv": 1}}, "free symbols"),
        (problems, {"signature": {"pair": 3}}, "pair takes 2"),
        (problems, {"theory": "projections"}, "is a Theory"),
        (problems, {"theory": THEORIES["projections"], "signature": {"fst": 2}}, "fst takes 1"),
        (problems, {"theory": THEORIES["inverse-key"], "inv": False}, "rules hold inv"),
        (problems, {"signature": {"h": 1}, "xor": False}, "needs a constant"),
    ],
)
def test_bad_options(strategy, options, words):
    with pytest.raises(InputError, match=words):
        strategy(**options)


def test_nothing_is_loaded_while_the_clock_of_hypothesis_runs(tmp_path):
    """Loading in the first example would miss the default deadline, and fail as flaky."""
    program = """
import sys
from hypothesis import HealthCheck, given, settings
from xorunify import Theory, unify
from xorunify_props import assert_correct, problems

untimed = settings(deadline=None, suppress_health_check=[HealthCheck.too_slow])

@settings(untimed, max_examples=20, derandomize=True)
@given(problems(theory=Theory("projections")))
def test(problem):
    before = set(sys.modules)
    assert_correct(unify, problem)
    print(*set(sys.modules) - before, end="")

test()
"""
    assert python(program, HYPOTHESIS_STORAGE_DIRECTORY=str(tmp_path)) == ""
