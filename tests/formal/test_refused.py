"""Both checkers refuse every forgery, and they agree on tampered proofs."""

import copy
import json
import random
import re
from collections import Counter
from itertools import islice

import pytest

from tests.formal.program import file_of, forged_file, in_python, verified
from tests.proof.forgeries import FORGERIES, STOPPED_BY_NORMAL_FORMS, STORED
from tests.proof.near_misses import NEAR_MISSES
from tests.proof.samples import EXTENDED, MALFORMED, MALFORMED_2, TWO
from tests.proof.tampering import TAMPERINGS
from tests.support import ROOT, count
from tests.theories import FAMILIES, LATER_FAMILIES, distinct_problems, random_rule
from xorunify import Problem, Substitution, Theory, Var, unify
from xorunify.proof import model
from xorunify.solving.evidence.writer import write
from xorunify_normalize.limits import unlimited
from xorunify_normalize.terms.term import subterms

ALL = FORGERIES | STOPPED_BY_NORMAL_FORMS | NEAR_MISSES
FILES = [*STORED, *sorted((ROOT / "tests/solving/large_rules").glob("false-proof-*.json"))]


@pytest.mark.parametrize("forgery", ALL.values(), ids=ALL)
def test_forgeries(forgery):
    text = forged_file(forgery)
    done, (status, message) = verified(text), in_python(text)
    assert (done.returncode, status) == (1, 1)
    place = re.match(r"rejected: -: proof 0: ((?:node|unifier) \d+): ", done.stderr)[1]
    if "its child" not in message and "the proof:" not in message:  # Those name the parent.
        assert f"proof 0: {place} " in message


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_stored_forgeries(path):
    assert verified(path.read_text()).returncode == in_python(path.read_text())[0] == 1


def test_one_false_proof_takes_the_others_along():
    true = json.loads(unify(f"problem first\n{TWO}", proof=True).proof)["proofs"][0]
    done = verified(file_of([true, true | {"name": "second", "unifiers": true["unifiers"][:1]}]))
    assert re.match(r"rejected: -: proof 1 \(second\): node \d+: there is no such", done.stderr)


@pytest.mark.parametrize(
    ("problem", "old", "new"),
    [(TWO, *case[:2]) for case in MALFORMED] + [(EXTENDED, *case[:2]) for case in MALFORMED_2],
)
def test_malformed_files(problem, old, new):
    assert verified(unify(problem, proof=True).proof.replace(old, new)).returncode == 2


def test_version_1_warns_of_what_it_skips():
    done = verified((ROOT / "tests/proof/forged/version-1-with-theory.json").read_text())
    assert (
        done.stdout == "modulo XOR and inv\nsdec(senc(a, k), k) =? a\nproved: there is no unifier\n"
    )
    assert "$.proofs[0].theory was not read" in done.stderr


def places(value):
    """Each container in the JSON with each of its keys."""
    keys = (
        value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    )
    for key in keys:
        yield value, key
        yield from places(value[key])


def edit_anywhere(proof, generator):
    """Changes a number, or drops or repeats a member, or takes the value of a like field."""
    everywhere = list(places(proof))
    holder, key = generator.choice(everywhere + list(places(proof["nodes"])) * 2)
    alike = [h[k] for h, k in everywhere if k == key and type(h[k]) is type(holder[key])]
    if isinstance(holder[key], int) and generator.random() < 0.7:
        holder[key] += generator.choice([-2, -1, 1, 2, len(proof["terms"])])
    elif isinstance(holder, list) and generator.random() < 0.7:
        holder[key : key + 1] = [holder[key]] * generator.choice([0, 0, 2])
    else:
        holder[key] = copy.deepcopy(generator.choice(alike))


def change_theory(proof, generator):
    theory = proof.setdefault("theory", {"use": [], "rules": []})
    name = generator.choice(
        [*theory["use"], "exponentiation", "projections", "multisets", "diffie-hellman"]
    )
    theory["use"] = sorted(set(theory["use"]) ^ {name})
    theory["rules"] = theory["rules"][generator.random() < 0.5 :]


def has_a_sum_of_one_term(proof):
    """In a rule. The table of terms has ["xor", i] for such a sum."""
    terms = proof["terms"]
    pending = [side for rule in proof["theory"]["rules"] for side in rule]
    while pending:
        if isinstance(term := terms[pending.pop()], list):
            if term[0] == "xor" and len(term) == 2:
                return True
            pending += term[1:]
    return False


def is_listed_difference(proof, status, message, done):
    """A rule set that breaks only a convention, and is convergent, is taken.

    And a count that was made huge can lead the walk past the limit on work before it fails.
    """
    if (status, done.returncode) == (1, 3):
        return "(share)" in message and "too much work" in done.stderr
    if status != 2 or done.returncode not in (0, 1):
        return False
    if "holds xor" in message:
        return has_a_sum_of_one_term(proof)
    return re.search("on the left; write|as a symbol|elsewhere it has", message)


@pytest.mark.scaled
@pytest.mark.parametrize("family", [*FAMILIES, *LATER_FAMILIES])
def test_tampered_proofs(family):
    generator, seen, outcomes = random.Random(family), set(), Counter()
    ways = [edit_anywhere] * 8 + [change_theory] + (TAMPERINGS if family == "plain" else [])
    for problem in distinct_problems(
        (FAMILIES | LATER_FAMILIES)[family], count(150, 1500), 7, disequations=True
    ):
        (proof,) = json.loads(unify(problem, verify=False, proof=True).proof)["proofs"]
        for tamper in ways:
            tamper(changed := copy.deepcopy(proof), generator)
            if changed != proof and (text := file_of([changed])) not in seen:
                seen.add(text)
                done, (status, message) = verified(text), in_python(text)
                same = done.returncode == status
                assert same or is_listed_difference(changed, status, message, done), (text, message)
                outcomes[status if same else "listed"] += 1
    assert min(outcomes[0], outcomes[1], outcomes[2]) > len(seen) / 20
    assert outcomes["listed"] < len(seen) / 100
    print(f"{len(seen)} distinct tampered proofs: {dict(outcomes)}")


def rule_sets():
    """Distinct lists of rules, in the class or not, and confluent or not."""
    generator, seen = random.Random(0), set()
    while True:
        rules = ()
        for _ in range(generator.randint(1, 4)):
            rules += (random_rule(generator, rules),)
        if rules not in seen:
            seen.add(rules)
            yield rules


@pytest.mark.scaled
def test_both_take_the_same_rule_sets():
    x, outcomes = Var("X"), Counter()
    leaf = model.Leaf([model.Parameter(x, frozenset([0]))], {x: [0]}, 0, Substitution())
    for rules in islice(rule_sets(), count(600, 6000)):
        terms = subterms([x, *(side for rule in rules for side in (rule.left, rule.right))])
        trivial = model.Proof(Problem([(x, x)], theory=Theory()), [Substitution()], terms, [leaf])
        pairs = [[terms.index(rule.left), terms.index(rule.right)] for rule in rules]
        proof = json.loads(write(trivial, unlimited).text) | {"theory": {"use": [], "rules": pairs}}
        done, (status, message) = verified(text := file_of([proof])), in_python(text)
        if not is_listed_difference(proof, status, message, done):
            assert done.returncode == status, rules
            assert ("not confluent" in done.stderr) == ("not confluent" in message), rules
            outcomes["not confluent" if "not confluent" in message else status] += 1
    assert min(outcomes[0], outcomes["not confluent"]) > outcomes.total() / 5
    print(f"distinct rule sets: {dict(outcomes)}")
