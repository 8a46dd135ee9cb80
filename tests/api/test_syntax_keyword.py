"""Each function that takes text takes `syntax`."""

import pytest

from xorunify import (
    App,
    InputError,
    Var,
    check,
    equal,
    iter_unifiers,
    match,
    normalize,
    parse_problem,
    unifiable,
    unify,
    unify_all,
)

X, A = Var("x"), App("a", sort="pub")


@pytest.mark.parametrize("problem", ["h(x) = h('a')", [("h(x)", "h('a')")], [(X, "'a'")]])
def test_problems(problem):
    solution = unify(problem, syntax="tamarin")
    assert list(solution) == list(iter_unifiers(problem, syntax="tamarin")) == [{X: A}]
    assert str(solution) == "vars x\n{x -> 'a'}"
    assert list(unify_all([problem], syntax="tamarin")) == [solution]
    assert unifiable(problem, syntax="tamarin")
    for answer in "{x -> 'a'}", [{"x": "'a'"}], '[{"x": "\'a\'"}]':
        assert check(problem, answer, syntax="tamarin").ok
    assert check(problem, "{x -> b}", syntax="tamarin").sound is False


def test_terms():
    assert normalize("x XOR 'a' XOR x XOR zero", syntax="tamarin") == A
    assert equal("fst(<x, y>)", "x", syntax="tamarin")
    assert not equal("fst(<x, y>)", "x")
    assert match("h(x)", "h('a')", syntax="tamarin") == {X: A}


@pytest.mark.parametrize("answer", ["{X -> z, Y -> z}", [{"X": "z", "Y": "z"}]])
def test_an_answer_is_in_the_notation_of_its_problem_unless_that_is_no_text(answer):
    """In Tamarin z is a variable, and here a constant."""
    ours, theirs = "syntax xorunify; X = Y", "syntax tamarin; X = Y"
    for syntax in None, "xorunify", "tamarin":
        assert not check(ours, answer, syntax=syntax).ok
        assert check(theirs, answer, syntax=syntax).ok
        assert check(parse_problem(ours), answer, syntax=syntax).ok == (syntax == "tamarin")
        assert check(parse_problem(theirs), answer, syntax=syntax).ok == (syntax != "xorunify")


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (unify, [parse_problem("X =? a")]),
        (unify, [X, A]),
        (unify_all, [[]]),
        (iter_unifiers, ["X =? a"]),
        (unifiable, [X, A]),
        (check, [parse_problem("X =? a"), []]),
        (normalize, [X]),
        (equal, ["a", "a"]),
        (match, [X, A]),
    ],
)
def test_an_unknown_syntax_is_refused_even_where_there_is_no_text(function, arguments):
    with pytest.raises(InputError, match="'xorunify' or 'tamarin', not 'maude'"):
        function(*arguments, syntax="maude")
