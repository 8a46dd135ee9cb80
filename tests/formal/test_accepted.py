"""Both checkers accept what we write, and the verified one prints the claim that was made."""

import json
from collections import Counter
from itertools import islice
from typing import get_args

import pytest

from tests.formal.program import file_of, verified
from tests.proofs.test_proofs import RARE
from tests.support import PAPER, PROTOCOLS, ROOT, SUITE, count
from tests.test_manual import COMMAND, blocks, require_printed
from tests.theories import FAMILIES, distinct_problems
from xorunify import ZERO, Var, parse_problem, parse_problems, unify, verify_proof
from xorunify.proof import model
from xorunify_normalize.theory.theory import all_rules, has_powers

CLASH = "{X}Z + {Y}Z + {Z}Z =? {X}U"


def quoted(name):
    escaped = "".join(chr(byte) if byte < 128 else f"\\{byte}" for byte in name.encode())
    return name if name.isascii() else f'"{escaped}"'


def shown(term):
    if isinstance(term, Var):
        return f"?{quoted(term.name)}" + (f":{term.sort}" if term.sort else "")
    if term.symbol == "xor":
        return "0" if term is ZERO else " + ".join(map(shown, term.args))
    if term.args:
        return f"{quoted(term.symbol)}({', '.join(map(shown, term.args))})"
    return quoted(term.symbol) + (f":{term.sort}" if term.sort else "")


def claim(solution):
    """The lines that must be printed. Rules may come in any order."""
    problem, number = solution.problem, len(solution)
    return {
        "rules": {f"rule {shown(r.left)} -> {shown(r.right)}" for r in all_rules(problem.theory)},
        "others": [
            *([f"problem {problem.name}"] if problem.name else []),
            "modulo XOR" + (", inv, exp and root" if has_powers(problem.theory) else " and inv"),
            *(f"{shown(s)} =? {shown(t)}" for s, t in problem.equations),
            *(f"{shown(s)} != {shown(t)}" for s, t in problem.disequations),
            *(
                "{" + ", ".join(f"{shown(x)} -> {shown(t)}" for x, t in unifier.items()) + "}"
                for unifier in solution
            ),
            f"proved: the set of {number} unifier{'s' * (number > 1)} is sound and complete"
            if number
            else "proved: there is no unifier",
        ],
    }


def printed(text):
    lines = text.splitlines()
    rules = {line for line in lines if line.startswith("rule ")}
    return {"rules": rules, "others": [line for line in lines if line not in rules]}


def require_accepted(text):
    done = verified(text)
    assert (done.returncode, done.stderr) == (0, "")
    assert list(map(printed, done.stdout.split("\n\n"))) == list(map(claim, verify_proof(text)))


def proofs_of(problems):
    return [json.loads(unify(p, verify=False, proof=True).proof)["proofs"][0] for p in problems]


@pytest.mark.parametrize("version", [1, 2])
def test_stored_proofs(version):
    require_accepted((ROOT / f"tests/reference/version_{version}/proof.json").read_text())


def test_known_problems_with_every_rule():
    files = [*(ROOT / "tests/problems").glob("*.xu"), ROOT / "docs/examples/theories.xu"]
    files.append(ROOT / "props/xorunify_props/conform/theories.xu")
    known = [problem for path in files for problem in parse_problems(path.read_bytes())]
    proofs = proofs_of([*PAPER, *PROTOCOLS, *SUITE, *known, *map(parse_problem, [*RARE, CLASH])])
    require_accepted(file_of(proofs))
    assert max(len(proof["unifiers"]) for proof in proofs) == 945
    rules = {node["rule"] for proof in proofs for node in proof["nodes"]}
    assert rules == {kind.__name__.lower() for kind in get_args(model.Node)}


@pytest.mark.scaled
@pytest.mark.parametrize("larger", [False, True], ids=["small", "large-with-disequations"])
@pytest.mark.parametrize("family", FAMILIES)
def test_generated_problems(family, larger):
    number, seen, rule_sets, sizes = count(500, 3500), set(), set(), Counter()
    shape = {"max_size": 40, "disequations": True} if larger else {}
    problems = distinct_problems(FAMILIES[family], number, seed=5 + larger, **shape)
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


def test_names_that_look_alike_are_printed_apart():
    proof = unify("vars x; consts A; consts n : fresh; <x, A, n, а, a> =? Y", proof=True).proof
    assert 'pair(?x, pair(A, pair(n:fresh, pair("\\208\\176", a)))) =? ?Y' in verified(proof).stdout
