import json
import random
from collections import Counter
from typing import get_args

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.benchmarks import families
from tests.support import PAPER, PROTOCOLS, SUITE, count, examples
from xorunify import InputError, ProofError, check, parse_problem, unify, verify_proof
from xorunify.guided import steps, strategy
from xorunify.proof import model
from xorunify.proof.reader import read_proofs
from xorunify.syntax.source import Source
from xorunify_normalize.limits import unlimited
from xorunify_props import problems
from xorunify_props.conform.selection import generated
from xorunify_props.generation import Shape

TWO = "f(X) + f(Y) =? f(a) + f(b)"


@pytest.mark.scaled
def test_every_proof_is_accepted_and_every_rule_occurs():
    large = [parse_problem(family(200)) for family in families.NEAR_LINEAR]
    rules = Counter()
    for problem in *PAPER, *PROTOCOLS, *SUITE, *large, *generated(Shape(), count(400, 10_000), 1):
        solution = unify(problem, proof=True)
        assert verify_proof(solution.proof) == [solution] == [unify(problem, verify=False)]
        rules.update(node["rule"] for node in json.loads(solution.proof)["proofs"][0]["nodes"])
    assert set(rules) == {kind.__name__.lower() for kind in get_args(model.Node)}


def test_a_proof_without_minimization():
    solution = unify("X + inv(X) =? Y + inv(Y)", minimize=False, proof=True)
    assert len(solution) > 2
    assert verify_proof(solution.proof) == [solution]


def drop_unifier(proof, generator):
    if proof["unifiers"]:
        gone = generator.randrange(len(proof["unifiers"]))
        del proof["unifiers"][gone]
        for node in proof["nodes"]:
            if node["rule"] == "leaf" and node["unifier"] >= gone:
                node["unifier"] = max(0, node["unifier"] - 1)


def specialize(proof, generator):
    """Puts a new constant for one variable, throughout one unifier."""
    terms = proof["terms"]
    variables = [i for i, row in enumerate(terms) if isinstance(row, dict)]
    if not proof["unifiers"] or not variables:
        return
    unifier, chosen = generator.choice(proof["unifiers"]), generator.choice(variables)
    # Twins are numbered from the size of the table, so they must move when it grows.
    before, image = len(terms), {}
    for i, row in enumerate(list(terms)):
        new = row if isinstance(row, dict) else [row[0], *(image[arg] for arg in row[1:])]
        new = ["special"] if i == chosen else new
        terms += [new] * (new not in terms)
        image[i] = terms.index(new)
    unifier.update({x: image[t] for x, t in {terms[chosen]["var"]: chosen, **unifier}.items()})
    proof["nodes"] = renumbered(proof["nodes"], before, len(terms))


def renumbered(value, before, after, is_column=False):
    if isinstance(value, dict):
        columns = "atom", "pair", "combination", "is"
        return {k: renumbered(v, before, after, k in columns) for k, v in value.items()}
    if isinstance(value, list):
        return [renumbered(item, before, after, is_column) for item in value]
    return value // before * after + value % before if is_column else value


def drop_branch(proof, generator):
    splits = [node["cases"] for node in proof["nodes"] if node.get("cases")]
    if splits:
        cases = generator.choice(splits)
        child = proof["nodes"][cases.pop(generator.randrange(len(cases)))["next"]]
        while "next" in child:
            child = proof["nodes"][child["next"]]
        if child["rule"] == "leaf":  # Its unifier goes too, so that the claim becomes false.
            proof["unifiers"][child["unifier"]] = proof["unifiers"][child["unifier"] - 1]


def alter_combination(proof, generator):
    """And claims less, as one would who altered it to skip a case."""
    holders = [
        h for n in proof["nodes"] for h in [n, *n.get("witnesses", [])] if "combination" in h
    ]
    if holders:
        holder = generator.choice(holders)
        column = generator.choice(
            [*holder["combination"], generator.randrange(len(proof["terms"]))]
        )
        holder["combination"] = sorted(set(holder["combination"]) ^ {column})
        drop_branch(proof, generator)


def swap_problem(proof, generator):
    sides = generator.choice(proof["equations"])
    sides[generator.randrange(2)] = generator.randrange(len(proof["terms"]))


@pytest.mark.parametrize(
    "tamper", [drop_unifier, specialize, drop_branch, alter_combination, swap_problem]
)
@pytest.mark.scaled
def test_a_false_claim_is_rejected(tamper):
    false_claims = []

    @examples(120, 2000)
    @given(problems(), st.integers(0, 999))
    def holds(problem, seed):
        file = json.loads(unify(problem, verify=False, proof=True).proof)
        tamper(file["proofs"][0], random.Random(seed))
        text = json.dumps(file)
        (claim,) = read_proofs(Source(text, "tampered"), unlimited)
        if not check(claim.problem, claim.unifiers).ok:
            false_claims.append(claim)
            with pytest.raises(ProofError):
                verify_proof(text)

    holds()
    assert len(false_claims) >= 5


@pytest.mark.parametrize(
    ("step", "problem", "words"),
    [
        (steps.Cancel, TWO, r"node 0 \(cancel\): there is no case"),
        (steps.Cycle, "X =? f(X) + f(Y)", r"node 0 \(cycle\): there is no case"),
        (steps.Orient, "X + inv(X) =? a + inv(a)", r"\(orient\): its child 0 is missing"),
    ],
)
def test_a_solver_that_skips_a_branch_is_caught(monkeypatch, step, problem, words):
    real = step.cases
    monkeypatch.setattr(step, "cases", lambda self, state: list(real(self, state))[:-1])
    with pytest.raises(ProofError, match=words):
        verify_proof(unify(problem, proof=True).proof)


def test_a_solver_that_forgets_to_orient_is_caught(monkeypatch):
    monkeypatch.setattr(strategy, "_for_inverses", lambda state, atoms: None)
    solution = unify("inv(X) =? a", proof=True)
    assert not solution
    with pytest.raises(ProofError, match="not oriented"):
        verify_proof(solution.proof)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"version":1', '"version":2', "unknown version"),
        ('"version":1', '"version":true', "expected a natural number"),
        ("xorunify-proof", "other", "not a proof file"),
        ('"proofs":[', '"proofs":[], "old":[', "holds no proof"),
        ('"rule":"cancel"', '"rule":"trust"', "$.proofs[0].nodes[0].rule: unknown rule"),
        ('"atom":', '"other":', 'the field "atom" is missing'),
        ('"combination":[1,', '"combination":[1,1,', "given twice"),
        ('"combination":[1,', '"combination":[-1,', "natural number"),
        ('["f",0]', '["f",1]', "no term before this"),
        ('["f",0]', '["inv",0,0]', "inv takes 1 argument"),
        ('["b"]', '["a"]', "listed twice"),
        ('["b"]', '["f"]', "f is both"),
        ("]}\n]}", "", "not valid JSON"),
    ],
)
def test_malformed_files(old, new, words):
    text = unify(TWO, proof=True).proof
    assert old in text
    with pytest.raises(InputError) as caught:
        verify_proof(text.replace(old, new))
    assert words in str(caught.value)
