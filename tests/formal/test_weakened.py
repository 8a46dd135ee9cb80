"""A checker that lacks one of its conditions does not build, and that is no accident of a script:
with the broken lemma admitted, it accepts a false claim.
"""

import json
import re
import shutil
import subprocess

import pytest

from tests.formal.program import file_of, forged_file, verified
from tests.proof.forgeries import FORGERIES, Forgery, v
from tests.support import ROOT
from xorunify.proof.model import Parity


def under_rules_that_are_not_confluent():
    """a and b are both equal to f(a)."""
    (proof,) = json.loads(forged_file(Forgery("a =? b", [], [Parity(v(0, 1), 0)])))["proofs"]
    theory = {"use": [], "rules": [[2, 0], [2, 1]]}
    return file_of([proof | {"terms": [*proof["terms"], ["f", 0]], "theory": theory}])


def forged(words):
    assert FORGERIES[words].otherwise == "false"
    return lambda: forged_file(FORGERIES[words])


# The file, its changes, the lemma that then fails, and the proof of a false claim.
WEAKENINGS = {
    "a clash of an atom with itself": (
        "Checker/Atoms.v",
        {
            "member (pair_sum p) (nonzero st)": (
                "member (if (fst p =? snd p)%N then [fst p] else pair_sum p) (nonzero st)"
            ),
            "do _ <- atoms_equal st p;\n      Ok []": (
                "do _ <- (if (fst p =? snd p)%N then Ok tt else atoms_equal st p); Ok []"
            ),
        },
        "atom_rule_sound",
        forged("(clash): atom 1 is paired with itself"),
    ),
    "parity over loose atoms": (
        "Checker/Atoms.v",
        {"require forallb (is_rigid st)": "require forallb (fun _ => true)"},
        "alike_sound",
        forged("atom 1 is not known to be rigid"),
    ),
    "an old column as a new one": (
        "Checker/Branches.v",
        {"require negb (has_value s c)": "require (c <? old s)%N || negb (has_value s c)"},
        "widened_values",
        forged("column 3 is not new"),
    ),
    "two parameters with one name": (
        "Checker/Leaves.v",
        {"require is_none (look_up x parameters)": "require is_none (snd x)"},
        "define_sound",
        forged("two parameters share a name"),
    ),
    "a loop whose offset may be zero": (
        "Checker/Paths.v",
        {"require negb (is_empty kept &&": "require negb (is_empty d &&"},
        "staying_sound",
        forged("the offset might be zero"),
    ),
    "a list of solutions that lacks one": (
        "Checker/Walk.v",
        {
            'require negb (is_solved_by v) else "a solution is missing";': (
                "if is_solved_by v then Ok [] else"
            )
        },
        "onward_sound",
        forged("the solution [0, 1] is missing"),
    ),
    "a product taken for a factor": (
        "Checker/Relations.v",
        {"require is_factor st g else": "require is_factor st [] else"},
        "not_the_largest_sound",
        forged("the first vector of a tally might be"),
    ),
    "critical pairs that do not join": (
        "Model/Confluence.v",
        {"eqb (normal_form s) (normal_form t)": "eqb (normal_form s) (normal_form s)"},
        "joinable_sound",
        under_rules_that_are_not_confluent,
    ),
}


@pytest.mark.parametrize(("name", "changes", "lemma", "false"), WEAKENINGS.values(), ids=WEAKENINGS)
def test_a_weakened_checker_does_not_build(name, changes, lemma, false, tmp_path):
    sources, out = tmp_path / "coq", tmp_path / "build"
    shutil.copytree(ROOT / "reference" / "coq", sources)
    shutil.copytree(ROOT / "build" / "coq", out / "coq")  # What is compiled already.
    program = out / "xorunify-verified"

    def make(*options):
        words = ["make", "-C", sources, f"OUT={out}", *options, program]
        return subprocess.run(words, capture_output=True, text=True)

    text = (sources / name).read_text("utf-8")
    for old, new in changes.items():
        assert text.count(old) == 1
        text = text.replace(old, new)
    (sources / name).write_text(text, "utf-8")
    proof = re.search(rf" {lemma}\b.*?(Proof\..*?Qed\.)", text, re.DOTALL)
    broken = make()
    line = int(re.search(rf'{name}", line (\d+)', broken.stderr)[1])
    assert text.count("\n", 0, proof.start(1)) < line <= text.count("\n", 0, proof.end(1)) + 1
    assert (broken.returncode, program.exists()) == (2, False)

    (sources / name).write_text(text.replace(proof[1], "Admitted."), "utf-8")
    admitted = make()
    assert re.search(rf"Axioms:\n\S*{lemma}", admitted.stdout), admitted.stderr
    assert (admitted.returncode, program.exists()) == (2, False)

    assert make("--old-file", out / "coq" / "assumptions").returncode == 0
    assert verified(false()).returncode in (1, 2)
    assert verified(false(), program).returncode == 0
