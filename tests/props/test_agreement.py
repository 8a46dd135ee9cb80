"""The central properties, on xorunify's own algorithms. Every count is of distinct problems."""

from itertools import cycle, islice

import pytest

from tests.agreement import (
    EVERY_SETTING,
    GENERAL,
    OPTIMIZED,
    assert_algorithms_agree,
    too_hard_for_general,
)
from tests.difficulty import difficulty
from tests.steps import unify_in_few_steps
from tests.support import count
from tests.theories import FAMILIES, LATER_FAMILIES, distinct_problems
from xorunify import LimitError, parse_problem, unify
from xorunify.combination.optimized import Optimized
from xorunify_props import (
    assert_correct,
    assert_covers,
    assert_covers_ground_solutions,
    assert_invariant,
    assert_sound,
)
from xorunify_props.affordability import is_affordable
from xorunify_props.enumeration import ground_solutions

SHARDS = count(1, 2)
in_each_family = pytest.mark.parametrize("family", [*FAMILIES, *LATER_FAMILIES])


def sample(family, number, seed, **options):
    """Distinct problems. The theory changes so often that a small sample meets each named one."""
    each = min(25, max(1, number // 25))
    if family in LATER_FAMILIES:
        options["too_large"] = lambda problem: not is_affordable(problem, most=3000)
    return distinct_problems(
        (FAMILIES | LATER_FAMILIES)[family], number, seed, each=each, **options
    )


def assert_varied(sizes, family, shard, number, share, remark):
    """The shard has its full size, `share` of it has several unifiers, and some of it has none."""
    several, none = sum(size > 1 for size in sizes), sizes.count(0)
    print(
        f"{family}, part {shard + 1} of {SHARDS}: {len(sizes):,} distinct problems, {several:,} "
        f"with several unifiers, {none:,} with none; {remark}"
    )
    assert len(sizes) * SHARDS == number
    assert several >= share * len(sizes)
    assert 0.05 * len(sizes) <= none <= 0.5 * len(sizes)


@pytest.mark.scaled
@pytest.mark.parametrize("shard", range(SHARDS))
@pytest.mark.parametrize(
    ("family", "number", "share", "hardest"),
    [
        ("plain", count(200, 10_000), 0.2, 7),
        ("sorts-and-rules", count(200, 20_000), 0.2, 6),
        ("exponentiation", count(150, 20_000), 0.15, 6),
    ],
)
def test_the_algorithms_agree_and_the_proof_is_accepted(family, number, share, hardest, shard):
    """The shards are disjoint parts of one sample. `general` gets some that it can afford."""
    problems = sample(
        family, number, 0, too_large=lambda p: difficulty(p, optimized=True) > hardest
    )
    sizes, by_general = [], 0
    for problem in islice(problems, shard, None, SHARDS):
        with_general = by_general < len(sizes) // 10 + 5 and not too_hard_for_general(problem)
        by_general += with_general
        settings = OPTIMIZED + GENERAL * with_general
        sizes.append(assert_algorithms_agree(problem, settings, proof=True))
    assert_varied(sizes, family, shard, number, share, f"{by_general:,} also by general")
    assert by_general >= len(sizes) // 10


@pytest.mark.scaled
@pytest.mark.parametrize("shard", range(SHARDS))
@pytest.mark.parametrize(("family", "share"), [("multisets", 0.2), ("diffie-hellman", 0.1)])
def test_the_proof_is_accepted_and_the_set_is_minimal(family, share, shard):
    """Only `guided` solves these theories, so no other algorithm is compared."""
    number = count(250, 20_000)
    problems = islice(sample(family, number, 0), shard, None, SHARDS)
    sizes = [assert_algorithms_agree(problem, [], proof=True) for problem in problems]
    assert_varied(sizes, family, shard, number, share, f"the most {max(sizes):,}")


@pytest.mark.scaled
@pytest.mark.parametrize(
    ("family", "number"),
    [
        ("plain", count(200, 1000)),
        ("sorts-and-rules", count(24, 400)),
        ("exponentiation", count(16, 400)),
    ],
)
def test_general_and_all_16_settings_agree(family, number):
    """`general` meets each problem, and a quarter are chosen for having several unifiers.

    All 16 settings of `optimized` meet every fourth, and they take turns at the others.
    """
    assert len(EVERY_SETTING) == 17
    chosen = {True: [], False: []}
    wanted = {True: number // 4, False: number - number // 4}
    for problem in distinct_problems(
        FAMILIES[family], 20 * number, 1, too_hard_for_general, each=count(1, 25)
    ):
        has_several = len(unify(problem, verify=False)) > 1
        if len(chosen[has_several]) < wanted[has_several]:
            chosen[has_several].append(problem)
        if sum(map(len, chosen.values())) == number:
            break
    sizes, turns = {}, cycle(EVERY_SETTING[1:])
    for i, problem in enumerate(chosen[False] + chosen[True]):
        settings = [*GENERAL, next(turns)] if i % 4 else EVERY_SETTING
        sizes[problem] = assert_algorithms_agree(problem, settings)
    assert len(sizes) == number
    assert sum(size > 1 for size in sizes.values()) == number // 4


@pytest.mark.scaled
@pytest.mark.parametrize("disequations", [False, True], ids=["equations", "disequations"])
@in_each_family
def test_a_planted_solution_is_an_instance_of_an_answer(family, disequations):
    number = count(25, 500) if disequations else count(60, 3000)
    options = {"planted": True, "max_size": 32, "disequations": disequations}
    for problem, solution in sample(family, number, 2, **options):
        assert_sound(lambda _, solution=solution: [solution], problem)
        assert_covers(unify, problem, solution)


@pytest.mark.scaled
@in_each_family
def test_each_small_ground_solution_is_an_instance_of_an_answer(family):
    problems = list(sample(family, count(15, 400), 3, max_size=16))
    for problem in problems:
        assert_covers_ground_solutions(unify, problem)
    assert sum(bool(ground_solutions(problem)) for problem in problems[:15]) >= 5


@pytest.mark.scaled
@in_each_family
def test_renaming_reordering_and_axioms_change_nothing(family):
    """Under Diffie-Hellman, factors that cancel can make the second search far longer."""
    number, cut_off = count(60, 2000), 0
    for seed, problem in enumerate(sample(family, number, 4)):
        if family != "diffie-hellman":
            assert_invariant(unify, problem, seed)
            continue
        try:
            assert_invariant(unify_in_few_steps, problem, seed)
        except LimitError:
            cut_off += 1
    print(f"{family}: {number:,} distinct problems, of which {cut_off} were cut off")
    assert cut_off <= number // 50


@pytest.mark.scaled
@in_each_family
def test_no_answer_to_a_larger_problem_subsumes_another(family):
    for problem in sample(family, count(50, 2000), 5, max_size=40):
        assert_correct(unify, problem, require_minimal=True)


def test_a_disagreement_is_noticed(monkeypatch):
    monkeypatch.setattr(Optimized, "_join", lambda *_: [])
    with pytest.raises(AssertionError, match="does not cover"):
        assert_algorithms_agree(parse_problem("f(X) + f(Y) =? f(a) + f(b)"), OPTIMIZED)
