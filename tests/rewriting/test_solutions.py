"""The algorithm `narrowing`: beside `guided`, beside Maude, and on planted solutions."""

from functools import partial
from itertools import islice

import pytest

from tests.agreement import assert_maude_agrees, start_maude
from tests.steps import unify_in_few_steps
from tests.support import count
from tests.theories import WIDE_THEORIES, distinct_problems, with_bags, with_products, with_rules
from xorunify import LimitError, Theory, Var, check, equivalent, parse_problem, parse_term, unify
from xorunify.model.problem import nodes
from xorunify.rewriting import solutions, subsumption
from xorunify_normalize.modulo import presentation
from xorunify_normalize.theory.theory import cause_beyond, has_powers
from xorunify_props import (
    assert_covers,
    assert_covers_ground_solutions,
    assert_invariant,
    assert_sound,
)
from xorunify_props.affordability import is_affordable

SHARDS = count(1, 2)
FAMILIES = {
    "xor": lambda number: with_rules(number // 2) if number % 2 else Theory(),
    "multisets": lambda n: Theory("multisets") if has_powers(with_bags(n)) else with_bags(n),
    "products": with_products,
}
in_each_wide_theory = pytest.mark.parametrize("theory", WIDE_THEORIES.values(), ids=WIDE_THEORIES)


def assert_agreement(problem):
    """Returns the size of the minimal set. Only `guided` and the e-graph compare the two sets."""
    narrowed, guided = unify_in_few_steps(problem, algorithm="narrowing"), unify(problem)
    assert equivalent(narrowed, guided, problem), problem
    assert len(narrowed) == len(guided), problem
    return len(guided)


@pytest.mark.scaled
@pytest.mark.parametrize("shard", range(SHARDS))
@pytest.mark.parametrize("family", FAMILIES)
def test_narrowing_and_guided_agree(family, shard):
    number, sizes, cut_off = count(40, 2000) // SHARDS, [], 0
    problems = distinct_problems(FAMILIES[family], 10**6, 6, each=count(3, 25), max_size=16)
    for problem in islice(problems, shard, None, SHARDS):
        try:
            sizes.append(assert_agreement(problem))
        except LimitError:
            cut_off += 1
        if len(sizes) == number:
            break
    several = sum(size > 1 for size in sizes)
    print(f"{family}: {number:,} distinct, {several:,} with several unifiers; {cut_off} cut off")
    assert several >= number // 20
    assert cut_off <= number // 4


def test_a_lost_variant_is_noticed(monkeypatch):
    whole = solutions.Cases.variants
    monkeypatch.setattr(solutions.Cases, "variants", lambda *args, **k: whole(*args, **k)[:1])
    with pytest.raises(AssertionError):
        assert_agreement(parse_problem("use projections; fst(X) =? fst(Y)"))


def test_elements_of_a_bag_with_a_unit_may_become_equal_by_rewriting():
    text = "use projections; ac bag; rule bag(X, e) -> X; bag(Z, h(fst(X))) =? bag(Z, Z, h(a))"
    problem = parse_problem(text)
    assert_covers(unify, problem, {Var("Z"): parse_term("e"), Var("X"): parse_term("<a, b>")})


@in_each_wide_theory
def test_an_answer_does_not_depend_on_earlier_problems(theory):
    problems = list(wide_problems(theory, 10, 3, max_size=10))
    forwards = [list(unify(problem)) for problem in problems]
    presentation._prepared(theory)[1].clear()
    assert [list(unify(problem)) for problem in problems[::-1]] == forwards[::-1]


@in_each_wide_theory
def test_few_rows_are_minimized_as_the_index_would(theory, monkeypatch):
    problems = list(wide_problems(theory, 10, 4, max_size=10))
    compared = [list(unify(problem)) for problem in problems]
    monkeypatch.setattr(subsumption, "_FEW", 0)
    assert [len(unify(problem)) for problem in problems] == list(map(len, compared))


def wide_problems(theory, number, seed, **options):
    """Distinct problems that reach beyond the class, or pairs of one and its planted solution."""
    drawn = distinct_problems(theory, 10**6, seed, **options)
    for made in drawn:
        problem = made[0] if options.get("planted") else made
        if cause_beyond(nodes(problem), problem.theory) and is_affordable(problem):
            yield made
            if not (number := number - 1):
                return


@pytest.mark.scaled
@in_each_wide_theory
def test_a_planted_solution_is_an_instance_of_an_answer(theory):
    for problem, solution in wide_problems(theory, count(15, 400), 7, planted=True):
        assert_sound(lambda _, solution=solution: [solution], problem)
        assert_covers(unify, problem, solution)


@pytest.mark.scaled
@in_each_wide_theory
def test_answers_are_minimal_invariant_and_cover_small_ground_solutions(theory):
    for seed, problem in enumerate(
        wide_problems(theory, count(4, 100), 8, max_size=12, disequations=True)
    ):
        assert check(problem, str(unify(problem)), require_minimal=True).ok, problem
        assert_covers_ground_solutions(unify, problem)
        try:
            assert_invariant(partial(unify_in_few_steps), problem, seed)
        except LimitError:
            assert seed  # A disguise can hold a long sum. The first problem's does not.


@pytest.mark.scaled
@in_each_wide_theory
def test_maude_agrees_through_the_adapter(theory):
    number = count(3, 60)
    with start_maude(count(5, 1)) as maude:
        problems = wide_problems(theory, 20 * number, 9, max_size=9, xor=False, inv=False)
        answered = (problem for problem in problems if assert_maude_agrees(maude, problem))
        assert len(list(islice(answered, number))) == number
