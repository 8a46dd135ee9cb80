"""`matchers`, and what a solver in Python needs to take a problem apart."""

import json
from itertools import product

import pytest

from tests.support import count
from tests.theories import LATER_THEORIES, THEORIES, WIDE_THEORIES
from xorunify import (
    ZERO,
    App,
    InputError,
    LimitError,
    Substitution,
    Theory,
    Var,
    equal,
    match,
    matchers,
    parse_problem,
    parse_term,
    subterms,
    summands,
    variables,
)
from xorunify.text.json.trees import tree_texts
from xorunify_normalize import equality, limits
from xorunify_props.conform import selection
from xorunify_props.conform.protocol import request_line
from xorunify_props.conform.tasks import TASKS
from xorunify_props.generation import Shape

SOME_THEORIES = {
    "plain": Theory(),
    "everything": THEORIES["everything"],
    "tamarin": LATER_THEORIES["tamarin"],
    "unit": WIDE_THEORIES["unit"],
}


@pytest.mark.parametrize(
    ("pattern", "target", "expected"),
    [
        ("f(X)", "g(a)", []),
        ("f(X)", "f(X)", ["{}"]),
        ("X", "f(X)", ["{X -> f(X)}"]),
        ("X + X + Y", "X", ["{X -> V1, Y -> X}"]),
        ("X + X + Y", "<X, V1>", ["{X -> V2, Y -> <X, V1>}"]),
    ],
)
def test_the_targets_variables_stay(pattern, target, expected):
    assert list(map(str, matchers(pattern, target))) == expected


def test_tamarins_notation_gets_the_whole_theory():
    (matcher,) = matchers("builtins: diffie-hellman; 'g'^x", "'g'", syntax="tamarin")
    assert list(map(str, matcher.values())) == ["one"]


def _instance_of_some(found, values, pattern, target, theory):
    """The target's variables are matched with themselves, so that they stay as they are."""
    own, fixed = variables(pattern), variables(target)
    rows = ([*(m.get(x, x) for x in own), *fixed] for m in found)
    wanted = App("row", *values, *fixed, ZERO)
    return any(match(App("row", *row, ZERO), wanted, theory=theory) is not None for row in rows)


@pytest.mark.scaled
@pytest.mark.parametrize("theory", SOME_THEORIES.values(), ids=SOME_THEORIES)
def test_the_set_is_sound_minimal_and_covers_the_matchers_that_enumeration_finds(theory):
    drawn = selection.generated(Shape(12, theory=theory), 10**6, 1, TASKS["matchers"])
    seen, covered = set(), 0
    while len(seen) < count(25, 1000):
        ((pattern, target),) = next(drawn).equations
        if (pattern, target) in seen or len(own := variables(pattern)) > 3:
            continue
        seen.add((pattern, target))
        found = matchers(pattern, target, theory=theory)
        assert bool(found) == (match(pattern, target, theory=theory) is not None)
        for i, matcher in enumerate(found):
            assert equal(matcher.apply(pattern), target, theory=theory)
            others, values = found[:i] + found[i + 1 :], [matcher.get(x, x) for x in own]
            assert not _instance_of_some(others, values, pattern, target, theory)
        pool = [ZERO, *subterms(target)[:5]]
        rows = list(product(*([t for t in pool if x.sort in (None, t.sort)] for x in own)))
        pairs = [
            (Substitution(dict(zip(own, r, strict=True))).apply(pattern), target) for r in rows
        ]
        for values, holds in zip(rows, equality.hold(pairs, theory, limits.unlimited), strict=True):
            assert not holds or _instance_of_some(found, values, pattern, target, theory)
            covered += holds
    print(f"{len(seen):,} distinct problems, with {covered:,} enumerated matchers")
    assert covered > len(seen) // 2


def test_summands_are_flattened_as_written():
    assert summands(parse_term("(a + 0) + f(b + c) + a")) == tuple(
        map(parse_term, ["a", "f(b + c)", "a"])
    )
    assert (summands(ZERO), summands(Var("X"))) == ((), (Var("X"),))
    with pytest.raises(InputError, match="parse_term"):
        summands("a + b")


def test_summands_that_double_at_each_level_reach_a_limit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_SUMMANDS", 1000)
    term = App("a")
    for _ in range(60):
        term = App("xor", term, term)
    assert len(subterms(term)) == 61
    with pytest.raises(LimitError):
        summands(term)


def test_a_theory_tells_a_python_solver_what_a_request_tells_a_client():
    problem = parse_problem("use projections multisets; ac bag; rule bag(X, e) -> X; X =? a")
    trees = [tree_texts([rule.left, rule.right]) for rule in problem.theory.all_rules]
    told = json.loads(request_line(1, problem))["theory"]["rules"]
    assert told == [list(map(json.loads, pair)) for pair in trees]
    assert (len(told), problem.theory.all_ac) == (3, ("union", "bag"))
