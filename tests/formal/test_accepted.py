"""Both checkers accept what we write, and the verified one prints the claim that was made."""

import json
import re
from collections import Counter
from itertools import islice
from typing import get_args

import pytest

from tests.benchmarks import families
from tests.formal.program import PROGRAM, file_of, verified
from tests.manual import COMMAND, blocks, require_printed
from tests.proof.samples import RARE
from tests.steps import takes_many_steps
from tests.support import PAPER, PROTOCOLS, ROOT, SUITE, count
from tests.theories import FAMILIES, LATER_FAMILIES, distinct_problems
from xorunify import parse_problem, parse_problems, unify, verify_proof
from xorunify.proof import model
from xorunify.proof.verification import verify_source
from xorunify.proof.verified import confirm
from xorunify.text.source import Source
from xorunify_normalize.limits import Budget, unlimited
from xorunify_props.affordability import is_affordable

CLASH = "{X}Z + {Y}Z + {Z}Z =? {X}U"


def require_accepted(text):
    """`confirm` raises unless the program prints each claim as the Python reader has it."""
    confirm(str(PROGRAM), text, verify_source(Source(text, "proofs"), Budget()), unlimited)


def proofs_of(problems):
    return [json.loads(unify(p, verify=False, proof=True).proof)["proofs"][0] for p in problems]


@pytest.mark.parametrize("version", [1, 2, 3])
def test_stored_proofs(version):
    require_accepted((ROOT / f"tests/stored/version_{version}/proof.json").read_text())


def test_known_problems_with_every_rule():
    files = [*(ROOT / "tests/problems").glob("*.xu"), ROOT / "docs/examples/theories.xu"]
    files += (ROOT / "props/xorunify_props/conform").glob("*.xu")
    known = [problem for path in files for problem in parse_problems(path.read_bytes())]
    proofs = proofs_of([*PAPER, *PROTOCOLS, *SUITE, *known, *map(parse_problem, [*RARE, CLASH])])
    require_accepted(file_of(proofs))
    assert max(len(proof["unifiers"]) for proof in proofs) == 945
    rules = {node["rule"] for proof in proofs for node in proof["nodes"]}
    assert rules == {kind.__name__.lower() for kind in get_args(model.Node)}


def test_long_systems_between_bags_and_between_products():
    texts = [*(family(200) for family in families.TIED_BAGS), families.LATTICE]
    proofs = proofs_of(texts)
    require_accepted(file_of(proofs))
    assert [len(proof["unifiers"]) for proof in proofs] == [1, 1, 1, 2, 1, 1]


@pytest.mark.scaled
@pytest.mark.parametrize("larger", [False, True], ids=["small", "large-with-disequations"])
@pytest.mark.parametrize("family", [*FAMILIES, *LATER_FAMILIES])
def test_generated_problems(family, larger):
    number, seen, rule_sets, sizes = count(500, 3500), set(), set(), Counter()
    shape = {"max_size": 40, "disequations": True} if larger else {}
    if family in LATER_FAMILIES:
        # A search of many steps gives a proof that is past the limit on a file.
        shape["too_large"] = lambda problem: not is_affordable(problem) or takes_many_steps(problem)
    problems = distinct_problems(
        (FAMILIES | LATER_FAMILIES)[family], number, seed=5 + larger, **shape
    )
    while batch := list(islice(problems, 250)):
        proofs = proofs_of(batch)
        require_accepted(file_of(proofs))
        seen.update(batch)
        rule_sets.update(frozenset(problem.theory.rules) for problem in batch)
        sizes.update(min(2, len(proof["unifiers"])) for proof in proofs)
    assert len(seen) == number
    assert min(sizes[0], sizes[1], sizes[2]) > number / 20
    print(f"{number} problems, {sizes[2]} with several unifiers, {len(rule_sets) - 1} rule sets")


def test_the_manual(tmp_path):
    (tmp_path / "build").symlink_to(ROOT / "build")
    commands = COMMAND.findall("".join(blocks(ROOT / "docs" / "proofs.md", "console")))
    assert any("xorunify-verified" in command for command, _ in commands)
    for command, expected in commands:
        require_printed(command, expected, tmp_path)


def test_the_claim_states_its_theories():
    proof = unify(
        "use multisets diffie-hellman; ac bag; bag(X, a ++ b ++ c) =? 1 / g^a", proof=True
    )
    assert verified(proof.proof).stdout.splitlines() == [
        "modulo XOR and inv",
        "diffie-hellman: mult, recip, one, exp, root and neutral",
        "ac bag",
        "ac union",
        "bag(?X, union(a, b, c)) =? recip(exp(g, a))",
        "proved: there is no unifier",
    ]


def test_a_certificate_may_have_numbers_of_any_length():
    squares = "; ".join(f"X{i + 1} =? X{i} * X{i}" for i in range(70))
    proof = unify(f"use diffie-hellman; {squares}; X70 =? 1", proof=True).proof
    assert str(2**69) in proof
    require_accepted(proof)


def test_names_that_look_alike_are_printed_apart():
    proof = unify("vars x; consts A; consts n : fresh; <x, A, n, а, a> =? Y", proof=True).proof
    assert 'pair(?x, pair(A, pair(n:fresh, pair("\\208\\176", a)))) =? ?Y' in verified(proof).stdout


GROUP = {"exp": [2], "root": [2], "mult": [2, 3], "recip": [1], "one": [0], "neutral": [0]}


@pytest.mark.parametrize(
    ("use", "ac", "arities"),
    [
        ([], [], {}),
        (["exponentiation"], ["bag"], {"exp": [2], "root": [2], "bag": [2, 3]}),
        (["multisets", "diffie-hellman"], ["bag"], GROUP | {"union": [2, 3], "bag": [2, 3]}),
    ],
)
def test_only_a_symbol_of_the_theory_is_printed_like_one(use, ac, arities):
    """A unifier's terms are bound to no signature, so each name can stand with each arity."""
    (proof,) = proofs_of(["X != a"])
    symbols = [(name, n) for name in [*GROUP, "union", *ac] for n in range(4)]
    a, first = proof["terms"].index(["a"]), len(proof["terms"])
    proof["theory"] = {"use": use, "ac": ac, "rules": []}
    proof["terms"] += [[name, *[a] * n] for name, n in symbols]
    proof["unifiers"] += [{"X": first + i} for i in range(len(symbols))]
    require_accepted(file_of([proof]))
    lines = verified(file_of([proof])).stdout.splitlines()[-len(symbols) - 1 : -1]
    for (name, n), line in zip(symbols, lines, strict=True):
        shown = name if n in arities.get(name, ()) else f"[ordinary {name}]"
        assert re.fullmatch(rf"\{{\?X -> {re.escape(shown)}(\(.*\))?\}}", line)
    ours = str(verify_proof(file_of([proof]))[0]).splitlines()[-len(symbols) :]
    for (name, n), line in zip(symbols, ours, strict=True):
        if name in arities and n not in arities[name]:
            assert f"-> {name}_" in line


def test_constants_named_like_the_words_of_a_claim():
    require_accepted(unify("rule + X != a; ac != X; (ac + X) =? modulo", proof=True).proof)
