import json
import sys

import pytest

from tests.benchmarks import families
from tests.commands import xorunify
from tests.support import EXAMPLES, run

TWO = "f(X) + f(Y) =? f(a) + f(b)"
ENDLESS = families.pairs(40)


def solve(*words, **options):
    return xorunify("solve", *words, **options)


def objects(text):
    return [json.loads(line) for line in text.splitlines()]


def test_json_for_files_standard_input_and_text():
    done = solve(EXAMPLES / "paper.xu", "-", "-e", "Y =? b", "--json", stdin="problem p\nX =? a")
    *paper, piped, given = objects(done.stdout)
    assert [len(answer["unifiers"]) for answer in paper] == [1, 1, 0, 0, 945]
    assert piped == {"name": "p", "variables": ["X"], "unifiers": [{"X": "a"}], "complete": True}
    assert (given["name"], done.returncode) == (None, 0)


def test_as_a_module():
    assert run(sys.executable, "-m", "xorunify", "normalize", "-", stdin="a+b+a").stdout == "b\n"


def test_a_problem_without_variables_draws_a_warning():
    done = solve("-e", "x + a =? b")
    assert (done.returncode, done.stdout) == (0, "# no variables\nno unifier\n")
    assert "upper-case" in done.stderr
    assert "vars x y" in done.stderr


@pytest.mark.parametrize(
    "words",
    [
        ["solve", "-e", "X ^ a =? b"],
        ["solve", "missing.xu"],
        ["solve", "."],
        ["solve", "-"],
        ["solve", "-e", TWO, "--algorithm", "general", "--without", "indices"],
        ["solve", "-e", TWO, "--algorithm", "general", "--proof", "p.json"],
        ["solve", "-e", TWO, "--proof", "no/folder/p.json"],
        ["solve", "-e", TWO, "--timeout", "nan"],
        ["solve", "-e", TWO, "--max-unifiers", "0"],
        ["solve", "-e", TWO, "--algorithm", "general", "--graph", "p.dot"],
        ["solve", "-e", TWO, "--use", "hashing"],
        ["solve", "-e", TWO, "--theory", "missing.xu"],
        ["solve", "-e", TWO, "--syntax", "maude", "--use", "signing"],
        ["normalize"],
        ["normalize", "a", "--syntax", "maude"],
        ["normalize", "X =? a"],
        ["check", "-", "-"],
        ["verify", "-"],
        ["unknown"],
    ],
    ids=" ".join,
)
def test_bad_input_exits_2(words, tmp_path):
    done = xorunify(*words, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert "error" in done.stderr.lower()


def test_verify_exits_by_what_it_finds(tmp_path):
    proof = tmp_path / "proof.json"
    solve("-e", TWO, "--proof", proof)
    text = proof.read_text()
    assert xorunify("verify", proof).stdout.startswith(f"{TWO}\n{{X -> a, Y -> b}}\n")
    rejected = xorunify("verify", "-", stdin=text.replace('"unifier":1', '"unifier":0'))
    assert (rejected.returncode, rejected.stdout) == (1, "")
    nodes = json.loads(text)["proofs"][0]["nodes"]
    (forged,) = (i for i, node in enumerate(nodes) if node.get("unifier") == 1)
    assert f"node {forged} (leaf): the matcher" in rejected.stderr
    assert xorunify("verify", "-", stdin=text.replace('n":1', 'n":9')).returncode == 2


@pytest.mark.parametrize("form", [[], ["--json"], ["--explain"]], ids=str)
def test_check_reads_what_solve_writes(form, tmp_path):
    problems = tmp_path / "problems.xu"
    problems.write_text(
        f"problem two\n{TWO}\nproblem none\nX =? f(X)\n"
        "problem odd\nvars x; consts A; x =? f(x + A + Y)"
        f"\nproblem huge-as-a-tree\n{families.chain(100)}"
    )
    answer = solve(problems, *form).stdout
    assert "let" in answer
    assert len(answer) < 100_000
    done = xorunify("check", problems, "-", "--require-minimal", "--certify", stdin=answer)
    assert (done.returncode, done.stdout.count("verdict:  pass")) == (0, 4)


def test_check_exits_by_its_verdict(tmp_path):
    (tmp_path / "two.xu").write_text(TWO)
    (tmp_path / "endless.xu").write_text(ENDLESS)
    failed = xorunify("check", "two.xu", "-", "--json", stdin="{X -> a, Y -> b}", cwd=tmp_path)
    assert (failed.returncode, json.loads(failed.stdout)["missed"]) == (1, {"X": "b", "Y": "a"})
    late = xorunify("check", "endless.xu", "-", "--timeout", 0.5, stdin="[]", cwd=tmp_path)
    assert late.returncode == 3


def test_a_huge_witness_is_printed_with_let(tmp_path):
    (tmp_path / "chain.xu").write_text(families.chain(1000))
    for form in [], ["--json"]:
        done = xorunify("check", tmp_path / "chain.xu", "-", *form, stdin="[]")
        assert (done.returncode, len(done.stdout) < 100_000) == (1, True)
    verdict = json.loads(done.stdout)
    answer = json.dumps({"let": verdict["let"], "unifiers": [verdict["missed"]]})
    assert xorunify("check", tmp_path / "chain.xu", "-", stdin=answer).returncode == 0


@pytest.mark.parametrize(
    ("typed", "offered"),
    [("so", "plain,solve"), ("solve --use sig", "plain,signing"), ("check p", "file,p")],
)
def test_shell_completion(monkeypatch, typed, offered):
    monkeypatch.setenv("_XORUNIFY_COMPLETE", "bash_complete")
    monkeypatch.setenv("COMP_WORDS", f"xorunify {typed}")
    monkeypatch.setenv("COMP_CWORD", str(len(typed.split())))
    done = xorunify()
    assert (done.returncode, done.stdout.strip()) == (0, offered)


@pytest.mark.parametrize("command", ["solve", "check"])
def test_a_likely_misreading_draws_a_warning_until_it_is_declared(command, tmp_path):
    def warnings(text):
        (tmp_path / "p.xu").write_text(f"problem p\n{text}")
        answer = ["-"] * (command == "check")
        done = xorunify(command, "p.xu", *answer, "--json", stdin="[]", cwd=tmp_path)
        found = json.loads(done.stdout).get("warnings", [])
        assert done.stderr == "".join(f"warning: p: {warning}\n" for warning in found)
        return found

    (warning,) = warnings("fst(X) =? a")
    assert "use projections" in warning
    assert not warnings("consts fst; fst(X) =? a")


def test_tamarin_by_option(tmp_path):
    (tmp_path / "p.xu").write_text("fst(<~n, y>) XOR x =? ~'k'")
    answer = solve("p.xu", "--syntax=tamarin", "--json", cwd=tmp_path).stdout
    assert json.loads(answer)["variables"] == ["~n", "y", "x"]
    checked = xorunify("check", "p.xu", "-", "--syntax=tamarin", stdin=answer, cwd=tmp_path)
    assert checked.returncode == 0
    assert xorunify("normalize", "--syntax=tamarin", "x XOR x").stdout == "zero\n"


def test_a_problem_in_place_of_a_file():
    assert "-e" in solve("X + a =? b").stderr


def test_a_theory_from_the_options(tmp_path):
    (tmp_path / "theory.xu").write_text("rule open(box(M)) -> M\nvars n : fresh\nconsts c : fresh")
    (tmp_path / "problem.xu").write_text("fst(open(box(<n, a>))) + X =? c + f(n)")
    options = "--theory", "theory.xu", "--use", "projections"
    answer = solve("problem.xu", *options, cwd=tmp_path).stdout
    assert "{X -> n + c + f(n)}" in answer
    check = "check", "problem.xu", "-"
    assert xorunify(*check, *options, stdin=answer, cwd=tmp_path).returncode == 0
    assert xorunify(*check, *options[:2], stdin=answer, cwd=tmp_path).returncode == 1
    normal = xorunify("normalize", "open(box(fst(<n, a>))) + c", *options, cwd=tmp_path)
    assert normal.stdout.endswith("n + c\n")
