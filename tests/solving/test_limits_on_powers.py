"""Powers too large to write out are refused as such, with a way out only where there is one."""

import json

import pytest

from tests.commands import xorunify
from tests.power_chains import alternating, chain, repeating, rising, star
from xorunify import LimitError, parse_problem, unifiable, unify, unify_all
from xorunify.combination import commutation
from xorunify.guided.kinds.powers import orbits, trial
from xorunify_normalize.direct import extraction
from xorunify_normalize.egraph import cost
from xorunify_normalize.limits import unlimited

TWO = "f(X) + f(Y) =? f(g^a^b) + f(g^c^d)"


def refusal(call, *args, **options):
    with pytest.raises(LimitError) as caught:
        call(*args, **options)
    return str(caught.value)


def test_a_long_chain_is_refused_for_its_powers():
    done = xorunify("solve", "--json", stdin=chain(3000))
    limit = "the powers, written out, exceed the limit of 2,000,000 factors"
    assert (done.returncode, json.loads(done.stdout)["limit"]) == (3, limit)


@pytest.mark.parametrize(
    ("family", "module", "limit", "cause"),
    [
        (rising, orbits, "MAX_FACTORS", "written out"),
        (star, orbits, "MAX_FACTORS", "written out"),
        (repeating, orbits, "MAX_FACTORS_WITH_COPIES", "written out"),
        (chain, trial, "MAX_POWERS", "as terms"),
        (rising, trial, "MAX_POWERS", "as terms"),
        (alternating, trial, "MAX_POWERS", "as terms"),
    ],
)
def test_each_shape_meets_a_limit(monkeypatch, family, module, limit, cause):
    monkeypatch.setattr(module, limit, 1000)
    assert len(unify(family(10))) == 1
    assert refusal(unify, family(60)) == f"the powers, {cause}, exceed the limit of 1,000 factors"


def test_what_is_shared_counts_once(monkeypatch):
    monkeypatch.setattr(orbits, "MAX_FACTORS", 100)
    monkeypatch.setattr(trial, "MAX_POWERS", 100)
    assert len(unify(repeating(100))) == 1


def test_renaming_and_the_papers_algorithms_have_limits_too(monkeypatch):
    monkeypatch.setattr(commutation, "MAX_FACTORS", 20)
    problem = parse_problem("use exponentiation; X =? g^h^e^d^c^b^a")
    assert "the powers, written out" in refusal(unify, problem, "optimized")
    monkeypatch.setattr(extraction, "MAX_POWERS", 5)
    terms = problem.equations[0]
    assert "as terms" in refusal(extraction.normal_forms, terms, problem.theory, unlimited)


def test_renaming_the_base_of_a_tower_does_not_write_out_each_level():
    tower = "".join(f"^a{i}" for i in range(2500))
    text = f"use exponentiation; U + U^Y + f(b) =? N^Z; T =? N{tower}"
    assert len(unify(text, verify=False)) == 1


def test_nodes_with_one_hash_are_told_apart(monkeypatch):
    problems = [chain(5), f"{repeating(3)}\nY^b =? X2^b\nZ =? X0^a^a", f"{rising(0)}\n{TWO}"]
    expected = list(map(unify, problems))
    monkeypatch.setattr(orbits, "_hash", lambda offset: 0)
    assert list(map(unify, problems)) == expected


def test_the_command_names_the_way_out():
    done = xorunify("solve", stdin=chain(150))
    assert (done.returncode, "--no-verify would answer" in done.stderr) == (3, True)
    assert xorunify("solve", "--no-verify", stdin=chain(150)).returncode == 0


@pytest.fixture
def unverifiable(monkeypatch):
    monkeypatch.setattr(cost, "MAX_FACTORS", 0)
    monkeypatch.setattr(cost, "_SLICE", 1)  # Otherwise so small a table is not measured.
    return f"use exponentiation; {TWO} + 0"  # Identical sides would not reach the e-graph.


def test_so_does_the_library(unverifiable):
    assert "verify=False would answer" in refusal(unify, unverifiable)
    assert "verify=False would answer" in refusal(list, unify_all([unverifiable]))
    assert len(unify(unverifiable, verify=False)) == 2


def test_no_way_out_is_promised_where_it_may_fail(unverifiable):
    messages = [
        refusal(unify, f"{unverifiable}; X != g^a^b"),
        refusal(unify, unverifiable, "optimized"),
        refusal(unify, unverifiable, max_unifiers=1),
        refusal(unify, unverifiable, proof=True),
        refusal(unifiable, unverifiable),
        xorunify("solve", "--max-unifiers=1", stdin=unverifiable).stderr,
    ]
    for message in messages:
        assert "factors" in message
        assert "would answer" not in message
