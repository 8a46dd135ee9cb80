"""Tries mutants of the checker on true proofs and on forgeries, to see which behave otherwise."""

import sys
from collections import defaultdict
from itertools import count

from tests.proof.forgeries import FORGERIES, STOPPED_BY_NORMAL_FORMS, STORED
from tests.proof.near_misses import BEYOND_THE_CLASS, NEAR_MISSES
from tests.proof.samples import RARE
from tests.support import PAPER, ROOT, SUITE
from tests.theories import LATER_THEORIES, THEORIES, distinct_problems, rule_set
from xorunify import ProofError, Theory, parse_problems, unify
from xorunify.proof.checker import check_proof
from xorunify.proof.model import Leaf
from xorunify.proof.reader import read_proofs
from xorunify.text.source import Source
from xorunify_normalize.limits import unlimited

_MOST_STEPS = 2000  # Far more than any of these proofs needs. A mutant may loop.
_LONGEST = 6000  # Characters of a true proof.


def read(text):
    return read_proofs(Source(text, "proof"), unlimited)[0]


def true_proofs():
    files = sorted((ROOT / "tests/problems").glob("*.xu"))
    problems = [*RARE, *(p for path in files for p in parse_problems(path.read_bytes()))]
    problems += [*PAPER, *SUITE]
    for theory in Theory(), *THEORIES.values(), *LATER_THEORIES.values(), rule_set:
        problems += distinct_problems(theory, 25, seed=1, disequations=True)
    texts = (unify(problem, verify=False, proof=True).proof for problem in problems)
    return [read(text) for text in sorted(texts, key=len) if len(text) < _LONGEST]


def forged_proofs():
    written = (FORGERIES | STOPPED_BY_NORMAL_FORMS | NEAR_MISSES | BEYOND_THE_CLASS).values()
    return [f.proof() for f in written] + [read(path.read_bytes()) for path in STORED]


def one_short(proof):
    """False claims: the set is minimal, so it is incomplete without its first or last unifier."""
    for gone in {0, len(proof.unifiers) - 1} if proof.unifiers else ():
        kept = [i for i in range(len(proof.unifiers)) if i != gone]
        places = {old: new for new, old in enumerate([*kept, gone])}
        nodes = [
            n._replace(unifier=places[n.unifier]) if type(n) is Leaf else n for n in proof.nodes
        ]
        yield proof._replace(unifiers=[proof.unifiers[i] for i in kept], nodes=nodes)


def outcome(proof):
    steps = count()

    def tick():
        assert next(steps) < _MOST_STEPS

    try:
        check_proof(proof, tick)
    except ProofError:
        return "rejected"
    except Exception:  # A mutant may fail in any way.
        return "crashed"
    return "accepted"


class Trials:
    """A mutant is tried only on the proofs that call its function."""

    def __init__(self):
        self._calling = defaultdict(list)
        true = true_proofs()
        forged = [*forged_proofs(), *(short for proof in true for short in one_short(proof))]
        for expected, proofs in ("rejected", forged), ("accepted", true):
            for proof in proofs:
                called = set()
                sys.setprofile(lambda frame, *_, called=called: called.add(frame.f_code))
                found = outcome(proof)
                sys.setprofile(None)
                assert found == expected, proof.problem
                for code in called:
                    self._calling[code].append((proof, expected))

    def fate(self, mutant):
        trials = self._calling[mutant.function.__code__]
        with mutant.in_place():
            for proof, expected in trials:
                if (found := outcome(proof)) != expected:
                    return {
                        "accepted": "accepts a forgery",
                        "rejected": "rejects a true proof",
                        "crashed": "crashes",
                    }[found]
        return "survives"
