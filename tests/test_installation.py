"""Each way to install, in a clean environment outside the checkout."""

import json
import shlex
import shutil
import sys

import pytest

from tests.support import EXAMPLES, LONG, PATIENCE, ROOT, run

CLIENT = """
from hypothesis.strategies import SearchStrategy
from xorunify import App, Problem, Solution, Substitution, Term, Var, Verdict, check, unify
from xorunify import Variant, check_variants, variants
from xorunify_props import assert_conforms, problems

def depth(term: Term) -> int:
    match term:
        case Var():
            return 0
        case App(_, args):
            return 1 + max(map(depth, args), default=0)

x = Var("X")
solution: Solution = unify(Problem([(x ^ App("a"), App("b"))]), "optimized", timeout=1)
first: Substitution = solution[0]
verdict: Verdict = check(solution.problem, [{"X": "a + b"}, {"X": ["xor", ["a"], ["b"]]}])
ok: bool = verdict.ok and check("X =? a", solution).ok and depth(first[x]) > 0
strategy: SearchStrategy[Problem] = problems(inv=False)
assert_conforms(unify, examples=1)
proof: str | None = solution.proof
solutions: list[Solution] = [*map(unify, ["X =? a"]), unify(x, App("a")), unify([(x, x)])]
missed: Variant | None = check_variants(x, [*variants(x, "narrowing"), ("a", {"X": "a"})]).missed
"""
MISUSES = [
    'unify("X =? a", algorithm="fast")',
    'first["X"]',
    'x.name = "Y"',
    'App("f", "X")',
    "x ^ 1",
    'variants(x, "guided")',
    "size: int = verdict.missed",
    "assert_conforms(depth)",
]
slow = pytest.mark.skipif(not LONG, reason="under the long profile")


def succeed(*words, **options):
    done = run(*words, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def wheel(folder):
    # `build` makes the wheel from the sdist, so this covers the sdist's content too.
    succeed(sys.executable, "-m", "build", "--outdir", folder, ROOT)
    return next(folder.glob("*.whl"))


def sdist(folder):
    succeed(sys.executable, "-m", "build", "--sdist", "--outdir", folder, ROOT)
    return next(folder.glob("*.tar.gz"))


def git_url(folder):
    return f"git+{ROOT.as_uri()}"


@pytest.mark.scaled
@pytest.mark.parametrize(
    "package", [wheel, pytest.param(sdist, marks=slow), pytest.param(git_url, marks=slow)]
)
def test_an_installed_copy_works(package, tmp_path):
    succeed(sys.executable, "-m", "venv", tmp_path / "venv")
    python, solve, conform = (
        tmp_path / "venv" / "bin" / name for name in ("python", "xorunify", "xorunify-conform")
    )
    succeed(python, "-m", "pip", "install", "--quiet", "--no-compile", package(tmp_path / "dist"))
    for example in "paper.xu", "client.py":
        shutil.copy(EXAMPLES / example, tmp_path)

    lines = succeed(solve, "solve", "--json", "paper.xu", cwd=tmp_path).splitlines()
    assert [len(json.loads(line)["unifiers"]) for line in lines] == [1, 1, 0, 0, 945]
    assert "result: pass" in succeed(
        conform, "--examples=20", f"--timeout={PATIENCE}", "--", python, "client.py", cwd=tmp_path
    )

    client = "sh", "-c", f"maude <{shlex.quote(str(EXAMPLES / 'xor.maude'))}"
    audit = solve, "audit", f"--maude={solve.with_name('xorunify-maude')}", "--", *client
    assert "result Msg: h(b)" in succeed(*audit, cwd=tmp_path)

    (tmp_path / "typed.py").write_text(CLIENT + "\n".join(MISUSES))
    mypy = sys.executable, "-m", "mypy", "--strict", "--python-executable", python, "typed.py"
    errors = [line for line in run(*mypy, cwd=tmp_path).stdout.splitlines() if ": error:" in line]
    first = CLIENT.count("\n") + 1
    assert {int(line.split(":")[1]) for line in errors} == set(range(first, first + len(MISUSES)))
