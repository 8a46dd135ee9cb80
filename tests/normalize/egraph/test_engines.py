"""How much work a query gives egglog, and which engine does it."""

import pytest

from tests.theories import many_theories
from xorunify import App, Theory, VerificationError, equal, parse_term, parse_theory, unify
from xorunify_normalize import egraph
from xorunify_normalize.egraph import dispatch, engine, queries
from xorunify_normalize.egraph.engine import Engine


@pytest.fixture(autouse=True)
def engines(monkeypatch):
    monkeypatch.setattr(dispatch, "_of_the_main_thread", fresh := queries.Engines())
    return fresh._recent


@pytest.fixture
def calls(monkeypatch):
    """A function that starts to record the arguments of a method."""

    def recorded(owner, name):
        seen, real = [], getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *args: seen.append(args[1:]) or real(*args))
        return seen

    return recorded


def test_identical_sides_are_not_sent_and_all_others_are(calls):
    asked = calls(queries.Engines, "answer")
    a, b, same = map(parse_term, ["a", "b", "a + 0"])
    assert egraph.hold([(a, a), (a, b), (b, b), (same, a)], Theory()) == [True, False, True, True]
    assert [list(query.terms) for query, _ in asked] == [[a, b, same, a]]
    assert len(unify("f(X, b) =? f(a, Y)")) == 1
    assert len(asked) == 1


def test_a_wrong_unifier_is_caught_beside_identical_sides(monkeypatch):
    wrong = {parse_term("X"): App("a"), parse_term("Y"): App("a")}
    monkeypatch.setattr("xorunify.guided.leaf.Leaf.bindings", lambda leaf: wrong)
    with pytest.raises(VerificationError, match=r"breaks Y =\? b"):
        unify("X =? a; Y =? b")


def test_a_small_query_is_one_input_and_one_run(calls):
    theory = parse_theory("use diffie-hellman multisets projections")
    assert equal("a", "a + 0", theory=theory)
    loads, runs = calls(Engine, "_load"), calls(Engine, "run")
    assert equal("fst(<g^(a / b), inv(c + d)>)^b ++ e", "e ++ g^a", theory=theory)
    assert (len(loads), len(runs)) == (1, 1)


def test_egglog_keeps_no_report_of_our_iterations(engines):
    assert equal("f(a + b)", "f(b + a)")
    (used,) = engines.values()
    (statistics,) = used.egraph.run_program(*used.egraph.parse_program("(print-stats)"))
    assert statistics.report.iterations == []


def test_twenty_theories_in_turn_build_each_engine_once(calls):
    built, theories = calls(Engine, "__init__"), many_theories(20)
    for theory in theories * 2:
        assert equal("f(a + b)", "f(b + a)", theory=theory)
        assert egraph.normal_forms([parse_term("a + 0")], theory) == [App("a")]
    assert len(built) == 20


def test_sorts_and_the_names_of_ac_symbols_need_no_other_engine(engines):
    for theory in Theory(ac=["f"]), Theory(ac=["f"], sorts=["fresh"]), Theory(ac=["g"]):
        assert equal("f(a, b)", "f(b, a)", theory=theory) == (theory.ac == ("f",))
    assert len(engines) == 1


def test_rows_over_names_are_kept_past_a_pop_and_serve_other_names(calls, monkeypatch):
    monkeypatch.setattr(engine, "_PILE", 5)
    commands = calls(Engine, "_define")
    assert equal("h(h(h(h(a + b))))", "h(h(h(h(b + a))))")
    assert ("(pop)",) in commands
    runs = calls(Engine, "run")
    assert equal("X + c", "c + X")
    assert not runs
    for _ in range(2):
        assert equal("h(a + b)", "h(b + a)")
    assert len(runs) >= 2, "no row above the lowest level is kept"


def test_only_so_many_rows_are_kept(engines, monkeypatch):
    monkeypatch.setattr(engine, "_KEPT", 80)
    names = [App(f"c{i}") for i in range(10)]
    for left in names:
        terms = [*names, *(left ^ right for right in names), *(right ^ left for right in names)]
        assert len(set(egraph.classes(terms, Theory()))) == 20
    assert [len(used._kept) for used in engines.values()] == [80]


def test_the_rows_of_one_level_share_their_slices(calls):
    """Otherwise each of many deep terms would take iterations of its own."""
    towers = [App(f"c{i}") for i in range(20)]
    for _ in range(150):
        towers = [App("f", tower) for tower in towers]
    assert equal("a", "a + 0")
    loads = calls(Engine, "_load")
    assert egraph.classes(towers, Theory()) == list(range(20))
    assert 1 < len(loads) <= 3
