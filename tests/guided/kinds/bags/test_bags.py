"""The guided search with AC symbols."""

import random
from itertools import islice

import pytest

import xorunify as xu
from tests.benchmarks import families
from tests.support import count
from xorunify.guided.kinds import prepare
from xorunify.guided.search import leaves
from xorunify.model.problem import nodes
from xorunify.solving import driver
from xorunify.solving.algorithms import ElementarySearch, start
from xorunify.solving.guided_search import GuidedSearch
from xorunify_normalize.limits import Budget, unlimited

BAGS = xu.Theory("multisets")
BILLIONS = "use multisets; X ++ X ++ X ++ X =? A ++ B ++ C ++ D"


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("X ++ X ++ X =? A ++ B ++ C", 981),
        ("X ++ Y =? a ++ a ++ a ++ a", 3),
        ("X ++ Y =? a ++ b ++ c; X != a", 5),
        ("X ++ a =? Y; Y ++ b =? X ++ Z", 1),
        ("X =? Y ++ a; Y =? X ++ b; X ++ c =? Z ++ Z", 0),
        ("vars N M : fresh; consts n : fresh; N ++ M =? n ++ X", 2),
        ("vars N : fresh; N =? X ++ Y", 0),
        ("0 ++ X =? Y ++ (a + a)", 1),
        ("(a ++ b) + (b ++ a) + X =? 0", 1),
        ("inv(a) ++ inv(b) ++ inv(c) =? inv(X) ++ inv(Y) ++ inv(Z)", 6),
        ("use exponentiation; g^A ++ g^B ++ g^C ++ g^D =? g^a ++ g^b ++ g^c ++ g^d", 24),
        ("use exponentiation; X^a ++ b =? Y ++ Z", 4),
        ("use projections; fst(X) ++ snd(X) =? a ++ b ++ c", 6),
        ("ac bag; bag(X ++ Y, a) =? bag(Z, a ++ b)", 2),
    ],
)
def test_sizes(text, size):
    solution = xu.unify(text, theory=BAGS, proof=True)
    assert len(solution) == size
    assert xu.verify_proof(solution.proof) == [solution]
    assert xu.check(solution.problem, solution, require_minimal=True).ok


def searching(problem, budget):
    """A run that does not take the shortcut for elementary problems."""
    return driver.Run(problem, budget, GuidedSearch(problem, budget))


def steps(text):
    run = start(xu.parse_problem(text, theory=BAGS), Budget(), record=True)
    run.solve(minimize=False, verify=False)
    return len(run.search.trace)


def test_a_wrong_partner_fails_before_the_next_choice():
    left = " ++ ".join(f"<k{i}, X{i}>" for i in range(20))
    right = " ++ ".join(f"<k{i}, a{i}>" for i in reversed(range(20)))
    assert steps(f"{left} =? {right}") < 3 * 20**2


def test_independent_equations_are_not_multiplied():
    solvable = "; ".join(f"X{i} ++ a =? Y{i} ++ b" for i in range(30))
    assert steps(f"{solvable}; U ++ U ++ a =? V ++ V") < 30 * 7


def work(text):
    """Returns the ticks of the search and the number of its unifiers."""
    run = searching(xu.parse_problem(text, theory=BAGS), budget := Budget(60))
    size = len(run.solve(minimize=True, verify=False))
    return budget.steps, size


@pytest.mark.parametrize("order", ["forwards", "backwards", "shuffled"])
@pytest.mark.parametrize("family", families.TIED_BAGS)
def test_tied_equations_with_few_unifiers_take_linear_work(family, order):
    def text(n):
        _, *lines = family(n).split("\n")
        if order == "shuffled":
            random.Random(n).shuffle(lines)
        return "\n".join(reversed(lines) if order == "backwards" else lines)

    (small, size), (large, same_size) = work(text(20)), work(text(200))
    assert size == same_size == 1 + (family is families.one_choice)
    assert large < 12 * small
    solution = xu.unify(text(22), theory=BAGS, proof=True)
    assert xu.verify_proof(solution.proof) == [solution]


@pytest.mark.parametrize(
    ("line", "n", "size"),
    [
        ("X{i} ++ a =? X{j} ++ b", 40, 2),  # The counts grow, so even two equations are too many.
        ("X{i} ++ Y{i} =? a ++ a", 6, 1),
        ("X{i} ++ Y ++ c{i} =? U ++ V ++ c{i}", 40, 7),
        ("X{i} ++ X{i} ++ X{j} =? Z ++ a", 4, 20),  # Taken singly, these have far more cases.
    ],
)
def test_a_system_is_split_only_where_that_is_cheaper(line, n, size):
    ticks, found = work("; ".join(line.format(i=i, j=i + 1) for i in range(n)))
    assert found == size
    assert ticks < 30_000


def test_each_of_many_copies_of_one_bag_gets_its_element():
    (unifier,) = xu.unify(families.same_bag(22))
    assert dict(unifier) == {xu.Var(f"X{i}"): xu.App("b") for i in range(22)}


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("X ++ c =? Y ++ a ++ c; X ++ d =? Z ++ b ++ d", 2),
        ("X ++ c =? Y ++ a ++ c; X ++ d =? Y ++ b ++ d", 0),
        ("X ++ c =? Y ++ a ++ c; Y ++ d =? X ++ b ++ d", 0),
        ("X ++ X ++ c =? Y ++ Y ++ a ++ a ++ c; X ++ d =? a ++ b ++ d", 1),
        ("X ++ c =? a ++ b ++ c; (X + K) ++ d =? Y ++ Z ++ d; K ++ e =? 0 ++ e", 2),
    ],
)
def test_a_definition_still_holds_when_another_has_made_its_unknown_a_bag(text, size):
    solution = xu.unify(text, theory=BAGS, proof=True)
    assert len(solution) == size
    assert xu.verify_proof(solution.proof) == [solution]


def _elementary_problems(number):
    generator, found = random.Random(0), {}
    while len(found) < number:
        names = ["X", "Y", "Z", "U", "V1", "W", "a", "b", "c", "V3"][generator.randrange(5) :]
        sides = (" ++ ".join(generator.choices(names, k=generator.randint(2, 6))) for _ in "lr")
        text = " =? ".join(sides) + generator.choice(["", "", "", "; W != a", "; Y != Z"])
        found[xu.parse_problem(text, theory=BAGS)] = None
    return found


@pytest.mark.scaled
def test_elementary_problems_get_what_the_search_gives_and_minimizing_keeps():
    sizes = []
    for problem in _elementary_problems(count(300, 20_000)):
        direct = start(problem, Budget())
        assert isinstance(direct.search, ElementarySearch)
        found = direct.solve(minimize=True, verify=False, most=200)
        search = searching(problem, Budget())
        expected = search.solve(minimize=True, verify=False, most=200)
        assert list(map(str, found)) == list(map(str, expected)), problem
        sizes.append(len(found))
    several = sum(size > 1 for size in sizes)
    print(f"{len(sizes):,} distinct problems, {several:,} with several unifiers")
    assert several > len(sizes) // 3
    assert sizes.count(0) > len(sizes) // 20


def test_their_new_variables_avoid_the_names_in_use():
    (unifier,) = xu.unify("X ++ X =? Y ++ Y ++ Y; V1 != a", theory=BAGS, avoid=[xu.Var("V2")])
    assert str(unifier) == "{X -> union(V3, V3, V3), Y -> union(V3, V3)}"


@pytest.mark.parametrize(
    "text",
    [
        "X ++ 0 =? Y ++ a",
        "X ++ h(Y) =? Z ++ a",
        "X ++ (Y ++ a) =? Z ++ U",
        "X ++ Y =? Z",
        "ac bag; bag(X, Y) =? U ++ V",
        "vars K : key; K ++ X =? U ++ V",
        "use diffie-hellman; X ++ 1 =? U ++ V",
        "X ++ Y =? U ++ V; X =? a",
    ],
)
def test_anything_else_is_left_to_the_search(text):
    problem = xu.parse_problem(text, theory=BAGS)
    assert isinstance(start(problem, Budget()).search, GuidedSearch)


@pytest.mark.parametrize("text", [BILLIONS, f"{BILLIONS}; Z =? h(X)"])
def test_billions_of_unifiers_come_one_at_a_time(text):
    assert xu.unifiable(text)
    assert len(set(islice(xu.iter_unifiers(text), 50))) == 50
    some = xu.unify(text, max_unifiers=20)
    assert (len(some), some.complete) == (20, False)


def test_the_depth_does_not_grow_with_the_parts_that_stay_empty():
    problem = xu.parse_problem("X ++ X ++ X ++ X =? A ++ B ++ C ++ D ++ E ++ F", theory=BAGS)
    columns, kinds = prepare(problem.equations, nodes(problem), BAGS, unlimited)
    depths = [leaf.state.depth for leaf in islice(leaves(columns, kinds, unlimited), 16)]
    assert max(depths) < 12  # There are 126 parts.


def test_a_long_search_adds_no_columns():
    run = searching(xu.parse_problem(BILLIONS), Budget())
    widths = [len(run.search.columns.heads) for _ in islice(run.stream(verify=False), 500)]
    assert len(widths) == 500
    assert max(widths) < 100


@pytest.mark.parametrize("text", [BILLIONS, f"{BILLIONS}; Z =? h(X)"])
def test_to_hold_them_all_is_a_limit(monkeypatch, text):
    monkeypatch.setattr(driver, "MAX_HELD", 20_000)
    with pytest.raises(xu.LimitError, match="limit on memory, after the first"):
        xu.unify(text)


def test_a_multiset_too_large_to_write_is_a_limit():
    chain = "; ".join(f"X{i + 1} =? X{i} ++ X{i}" for i in range(80))
    with pytest.raises(xu.LimitError, match="multisets, written out"):
        xu.unify(chain, theory=BAGS)


@pytest.mark.parametrize("algorithm", ["general", "optimized"])
def test_the_papers_algorithms_refuse_a_bag_by_name_and_ignore_a_declaration(algorithm):
    for text in "ac bag; bag(X, a) =? Y", "ac bag; X =? Y; X != bag(a, b)":
        with pytest.raises(xu.InputError, match=f"`{algorithm}` does not solve .* holds bag"):
            xu.unify(text, algorithm)
    text = "f(X) + f(Y) =? f(a) + inv(Z)"
    declared = xu.unify(text, algorithm, theory=xu.Theory("multisets", ac=["bag"]))
    assert list(declared) == list(xu.unify(text, algorithm))


@pytest.mark.parametrize("powers", ["exponentiation", "diffie-hellman"])
@pytest.mark.parametrize("symbol", ["union", "bag"])
def test_two_systems_may_hold_one_power(powers, symbol):
    text = f"use multisets {powers}; ac bag; g^a ++ X =? Y ++ b; {symbol}(g^a, U) =? {symbol}(V, c)"
    solution = xu.unify(text, proof=True)
    assert len(solution) == 4
    assert xu.verify_proof(solution.proof) == [solution]


def test_matching_and_subsumption():
    assert (
        str(xu.match("X ++ X ++ a", "a ++ Y ++ b ++ b ++ Y", theory=BAGS)) == "{X -> union(Y, b)}"
    )
    assert xu.match("X ++ Y ++ a", "a ++ Z", theory=BAGS) is None
    x, (general, special) = (
        xu.Var("X"),
        (xu.parse_term(t, theory=BAGS) for t in ("U ++ V", "a ++ b ++ W")),
    )
    assert xu.subsumes({x: general}, {x: special}, on=[x], theory=BAGS)
    assert not xu.subsumes({x: special}, {x: general}, on=[x], theory=BAGS)


def test_check_finds_the_one_unifier_of_many_that_is_missing_or_needless():
    solution = xu.unify("X ++ Y ++ Z =? U ++ V ++ a", theory=BAGS)
    unifiers = list(solution)
    assert xu.check(solution.problem, unifiers[:70] + unifiers[71:]).missed == unifiers[70]
    instance = unifiers[-1].compose({xu.Var("V1"): xu.Var("V2")})
    verdict = xu.check(solution.problem, [*unifiers, instance])
    assert (verdict.complete, verdict.minimal) == (True, False)


def test_the_explanation_names_the_parts():
    run = start(xu.parse_problem("X ++ a =? Y ++ b", theory=BAGS), Budget(), record=True)
    run.solve(minimize=True, verify=False)
    assert list(run.search.explanation()) == [
        "X ++ a = Y ++ b",
        "a ++ X = b ++ Y, where an element can occur in 3 ways",
        "a is not empty, so a and Y share an element",
        "b is not empty, so b and X share an element",
        "X and Y may share a part",
        "case they do not:",
        "  so X is b, Y is a",
        "  unifier {X -> b, Y -> a}",
        "case X and Y share W1:",
        "  so X is b ++ W1, Y is a ++ W1",
        "  unifier {X -> V1 ++ b, Y -> V1 ++ a}",
    ]
    assert "X and Y share W1" in run.search.graph()
