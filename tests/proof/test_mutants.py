"""Each small change to the checker shows on a forgery or a true proof, or is known to be harmless.

If a new mutant survives, add a forgery to `near_misses.py`, or the reason why it needs none to
`harmless_mutants.txt`.
"""

import random
from collections import Counter
from pathlib import Path

import pytest

from tests.proof.killing import Trials
from tests.proof.mutants import MODULES, mutants
from tests.support import count

_LINES = Path(__file__).with_name("harmless_mutants.txt").read_text("utf-8").splitlines()
HARMLESS = {line for line in _LINES if line and not line.startswith("#")}


@pytest.mark.scaled
def test_only_harmless_mutants_survive():
    made = [mutant for module in MODULES for mutant in mutants(module)]
    assert len(made) > 1400
    assert not HARMLESS - {mutant.name for mutant in made}
    trials, chosen = Trials(), random.Random(0).sample(made, count(60, len(made)))
    fates = {mutant.name: trials.fate(mutant) for mutant in chosen}
    print(f"{len(fates)} distinct mutants: {dict(Counter(fates.values()))}")
    assert {name for name, fate in fates.items() if fate == "survives"} == HARMLESS & fates.keys()
