"""The command `xorunify-conform`, run on solvers in real child processes."""

import json
import shlex
import shutil
import signal
import subprocess
import sys
import time
from xml.etree import ElementTree

import pytest
import yaml

from tests.benchmarks import families
from tests.manual import job_step
from tests.support import EXAMPLES, PATIENCE, ROOT, environment, run
from xorunify import parse_problem, parse_problems
from xorunify_props.conform.protocol import request_line

CLIENT = [sys.executable, EXAMPLES / "client.py"]
THREE = "problem first\nX =? a\nproblem second\nX =? f(bad)\nproblem third\nX =? a"

# It answers THREE rightly, except where `bad` occurs. It notes each process that it starts.
# No time passes for it until it calls `stuck`: see tests/clocks.py.
TEMPLATE = """
import json, os, subprocess, sys, time
def stuck(work=lambda: time.sleep(1)):
    open(f"stuck-{{os.getpid()}}", "w").close()
    while True:
        work()
helper = subprocess.Popen(["sleep", "{sleep}"])
with open("pids", "a") as pids:
    print(os.getpid(), helper.pid, file=pids)
{start}
for line in sys.stdin:
    request = json.loads(line)
    if "bad" in request["text"]:
        print("last words \\x1b[31m<b>[/red]\\x00", file=sys.stderr, flush=True)
        {act}
    else:
        print(json.dumps({{"id": request["id"], "unifiers": [{{"X": "a"}}]}}), flush=True)
"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "three.xu").write_text(THREE)
    return tmp_path


def child(folder, act="pass", start=""):
    (folder / "child.py").write_text(TEMPLATE.format(act=act, start=start, sleep=2 * PATIENCE))
    return ["--problems", "three.xu", "--", sys.executable, "-S", "child.py"]


def conform(folder, *words):
    return run("xorunify-conform", *words, cwd=folder)


def assert_none_left(folder):
    pids = (folder / "pids").read_text().split()
    assert pids
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        states = run("ps", "-o", "stat=", "-p", ",".join(pids)).stdout.split()
        if all(state.startswith("Z") for state in states):
            return
        time.sleep(0.05)
    pytest.fail(f"still running among {pids}")


@pytest.mark.parametrize(
    ("act", "kind", "words"),
    [
        ("sys.exit(7)", "crash", "status 7"),
        ("os.abort()", "crash", "signal 6"),
        ("stuck()", "timeout", "no reply within 0.3 s"),
        ("stuck(lambda: os.write(2, b'last words ' * 999))", "timeout", "no reply"),
        ("while True: os.write(1, b'x' * 2**20)", "flood", "16 MB"),
        ("print('[' * 20000, flush=True)", "flood", "nested deeper"),
        ("print('solving...', flush=True)", "not-json", "solving..."),
        ("os.write(1, b'\\xff\\x1b\\n')", "not-json", "0xff"),
        ("print([], flush=True)", "not-json", "not a JSON object"),
        ("print(json.dumps({'id': 0, 'unifiers': []}), flush=True)", "wrong-id", '"id": 0'),
    ],
)
def test_a_child_that_misbehaves_is_reported_and_restarted(folder, act, kind, words):
    done = conform(folder, "--timeout=0.3", "--json", "--junit=j.xml", *child(folder, act))
    report = json.loads(done.stdout)
    assert {k: n for k, n in report["counts"].items() if n} == {"pass": 2, kind: 1}
    (failure,) = (f for f in report["failures"] if f["kind"] == kind)
    assert words in failure["detail"]
    assert "last words" in failure["stderr"]
    assert done.returncode == (3 if kind == "timeout" else 1)
    assert ElementTree.parse(folder / "j.xml").find("*/testcase[@name='second']/error") is not None
    assert_none_left(folder)


@pytest.mark.parametrize("size", [1, 50_000], ids=["a short request", "one that fills the pipe"])
def test_a_child_that_never_reads(folder, size):
    (folder / "three.xu").write_text("X =? " + " + ".join("a" * size))
    done = conform(folder, "--timeout=0.2", *child(folder, start="stuck()"))
    assert done.returncode == 1
    assert "did not read its input" in done.stdout
    assert_none_left(folder)


def test_a_child_that_replies_without_reading(folder):
    guess = "print(json.dumps({'id': 1, 'unifiers': [{'X': 'a'}]}), flush=True); helper.wait()"
    done = conform(folder, *child(folder, start=guess))
    assert done.returncode == 1
    assert "replied before it had read its input" in done.stdout


def test_a_child_that_never_answers_is_given_up(folder):
    done = conform(folder, "--", sys.executable, "-S", "-c", "print('usage: solver FILE')")
    assert done.returncode == 1
    assert "the first 5 problems got no proper reply" in done.stdout


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_reports_and_leaves_nothing_running(folder, number):
    words = child(folder, "open('hanging', 'w'); helper.wait()")
    with subprocess.Popen(
        ["xorunify-conform", *words],
        stdout=subprocess.PIPE,
        text=True,
        cwd=folder,
        env=environment(),
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while not (folder / "hanging").exists() and process.poll() is None:
            time.sleep(0.05)
        process.send_signal(number)
        assert "1 problem: 1 pass\nresult: undecided (interrupted)" in process.stdout.read()
    assert process.returncode == 130
    assert_none_left(folder)


def test_names_and_child_output_stay_text(folder):
    (folder / "three.xu").write_text(THREE.replace("second", "<b>&[/red]\"'"))
    done = conform(folder, "--junit=j.xml", *child(folder, "sys.exit(1)"))
    assert "last words \\x1b[31m<b>[/red]\\x00" in done.stdout
    assert "\x1b" not in done.stdout
    suite = ElementTree.parse(folder / "j.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("errors"), suite.get("failures")) == ("4", "1", "0")
    assert suite[1].get("name") == "<b>&[/red]\"'"
    assert "<b>[/red]" in suite[1][0].text


def test_failures_are_saved_replayed_and_reproduced(folder):
    wrong = "print(json.dumps({'id': request['id'], 'unifiers': []}), flush=True)"
    words = child(folder, wrong)
    done = conform(folder, "--save=saved.xu", *words)
    assert done.returncode == 1
    again = shlex.split(done.stdout.rpartition("to reproduce: ")[2])
    assert run(*again, cwd=folder).stdout == done.stdout
    replayed = conform(folder, "--problems=saved.xu", *words[2:])
    assert "2 problems: 2 incomplete" in replayed.stdout
    assert conform(folder, "--problems=saved.xu", "--", *CLIENT).returncode == 0


def test_the_request_and_a_run_that_judges_nothing(folder):
    (folder / "three.xu").write_text("vars x\nx + 0 =? {<bad, Y>}k^-1")
    act = "open('seen', 'w').write(line); print('{\"id\": 1, \"unsupported\": true}', flush=True)"
    done = conform(folder, "--junit=j.xml", *child(folder, act))
    assert done.returncode == 3
    assert "nothing was judged" in done.stdout
    assert ElementTree.parse(folder / "j.xml").find("testsuite").get("errors") == "1"
    assert json.loads((folder / "seen").read_text()) == {
        "id": 1,
        "variables": ["x", "Y"],
        "equations": [
            [
                ["xor", {"var": "x"}, ["xor"]],
                ["enc", ["pair", ["bad"], {"var": "Y"}], ["inv", ["k"]]],
            ]
        ],
        "text": "vars x\nx + 0 =? {<bad, Y>}inv(k)",
    }


def test_a_problem_too_large_as_a_tree_is_undecided(folder):
    (folder / "p.xu").write_text(f"problem small\nX =? a\nproblem large\n{families.rounds(3000)}")
    done = conform(folder, "--problems=p.xu", "--", *CLIENT)
    assert (done.returncode, "1 pass, 1 undecided" in done.stdout) == (3, True)


def test_the_command_runs_without_a_shell(folder):
    done = conform(folder, "--", "touch made; true")
    assert (done.returncode, (folder / "made").exists()) == (2, False)
    assert "without a shell" in done.stderr


def test_junit_names_are_unique_and_have_times(folder):
    wrong = "time.sleep(0.1); print(json.dumps({'id': request['id'], 'unifiers': []}), flush=True)"
    (folder / "three.xu").write_text("problem p\nX =? bad\nproblem p-2\nX =? a")
    conform(folder, "--junit=j.xml", "--problems=three.xu", *child(folder, wrong))
    suite = ElementTree.parse(folder / "j.xml").find("testsuite")
    assert [case.get("name") for case in suite] == ["p", "p-2", "p-3", "p-2-2", "the run"]
    times = [float(case.get("time")) for case in suite]
    assert min(times[0], times[2]) >= 0.1
    assert float(suite.get("time")) == pytest.approx(sum(times), abs=1e-4)


def test_a_request_holds_its_theory_and_its_disequations():
    text = "use projections exponentiation\nrule d(k(M)) -> M\nN:fresh =? na:fresh^X\nX != a"
    request = json.loads(request_line(7, problem := parse_problem(text)))
    assert parse_problem(request.pop("text")) == problem
    a, b, m, x = ({"var": name} for name in "ABMX")
    assert request == {
        "id": 7,
        "variables": ["N", "X"],
        "equations": [
            [{"var": "N", "sort": "fresh"}, ["exp", {"const": "na", "sort": "fresh"}, x]]
        ],
        "theory": {
            "use": ["projections", "exponentiation"],
            "rules": [
                [["fst", ["pair", a, b]], a],
                [["snd", ["pair", a, b]], b],
                [["d", ["k", m]], m],
            ],
            "sorts": ["fresh"],
        },
        "disequations": [[x, ["a"]]],
    }


def test_a_request_lists_ac_symbols_only_if_some_are_declared():
    def theory(text):
        return json.loads(request_line(1, parse_problem(f"{text}; X =? a")))["theory"]

    assert theory("use multisets") == {"use": ["multisets"], "rules": [], "sorts": []}
    assert theory("ac bag") == {"use": [], "rules": [], "sorts": [], "ac": ["bag"]}


# It is right in plain E, but heeds neither the theory nor the disequations.
FORGETFUL = """
import json, sys
from xorunify import Problem, parse_problem, unify
for line in sys.stdin:
    request = json.loads(line)
    problem = parse_problem(request["text"])
    found = unify(Problem(problem.equations), verify=False) if problem.equations else [{}]
    unifiers = [{x.name: str(term) for x, term in u.items()} for u in found]
    print(json.dumps({"id": request["id"], "unifiers": unifiers}), flush=True)
"""


FIRST_ONLY = (EXAMPLES / "client.py").read_text().replace(": unifiers}", ": unifiers[:1]}")


def test_the_theory_is_kept_in_reports_saved_failures_and_the_command_to_reproduce(folder):
    (folder / "t.xu").write_text("rule d(k(M)) -> M\nvars N : nonce")
    theory = ["--disequations", "--use", "projections", "--theory", "t.xu"]
    client = "--", sys.executable, "-c", FORGETFUL
    report = json.loads(
        conform(folder, "--json", "--examples=5", "--save=saved.xu", *theory, *client).stdout
    )
    assert shlex.join(theory) in report["reproduce"]
    unsound, incomplete = (parse_problem(failure["problem"]) for failure in report["failures"])
    assert unsound.disequations
    for problem in unsound, incomplete:
        assert (problem.theory.use, len(problem.theory.rules)) == (("projections",), 1)
    saved = parse_problems((folder / "saved.xu").read_bytes())
    assert len(saved) >= report["counts"]["unsound"] + report["counts"]["incomplete"]
    replayed = json.loads(conform(folder, "--json", "--problems=saved.xu", *client).stdout)
    assert replayed["counts"]["unsound"] + replayed["counts"]["incomplete"] == len(saved)


@pytest.mark.parametrize(
    ("options", "use", "ac"),
    [
        (["--theory=t.xu", "--no-xor"], (), ("bag",)),
        (["--use=multisets", "--use=diffie-hellman"], ("multisets", "diffie-hellman"), ()),
    ],
)
def test_failures_under_ac_symbols_are_shrunk_saved_and_replayed(folder, options, use, ac):
    (folder / "t.xu").write_text("ac bag")
    client = "--", sys.executable, "-c", FIRST_ONLY
    words = "--json", "--examples=10", "--save=saved.xu", "--junit=j.xml", *options, *client
    report = json.loads(conform(folder, *words).stdout)
    saved = parse_problems((folder / "saved.xu").read_bytes())
    assert {(problem.theory.use, problem.theory.ac) for problem in saved} == {(use, ac)}
    shrunk = [problem.name for problem in saved if problem.name.startswith("smallest-")]
    assert saved[0].name == "smallest-incomplete"
    cases = ElementTree.parse(folder / "j.xml").findall("*/testcase[failure]")
    assert [*shrunk, *(case.get("name") for case in cases)] == [problem.name for problem in saved]
    assert "every-overlap" in [case.get("name") for case in cases]
    replayed = json.loads(conform(folder, "--json", "--problems=saved.xu", *client).stdout)
    assert replayed["counts"]["incomplete"] == report["counts"]["incomplete"] + len(shrunk)


@pytest.mark.skipif(shutil.which("node") is None, reason="needs node")
def test_the_javascript_client_has_exactly_its_one_bug(folder):
    words = "--examples=200", "--json", "--", "node", EXAMPLES / "buggy_client.js"
    report = json.loads(conform(folder, *words).stdout)
    assert {kind for kind, number in report["counts"].items() if number} == {"pass", "incomplete"}
    assert conform(folder, "--no-inv", *words).returncode == 0


@pytest.mark.parametrize(("url", "commit"), [("", "0" * 40), (".", ""), (".", "main")])
def test_the_example_job_says_which_variables_to_set(folder, url, commit):
    done = run("bash", "-e", "-c", job_step("install"), cwd=folder, URL=url, COMMIT=commit)
    assert (done.returncode, "XORUNIFY_GIT_URL" in done.stdout) == (1, True)


def test_the_example_job_installs_the_pinned_commit(folder):
    git = "git -c user.name=test -c user.email=test@example.org"
    commits = f"for n in 1 2; do echo $n >n; git add n; {git} commit -qm $n; done"
    history = f"git init -q origin; cd origin; {commits}"
    pinned = run("bash", "-e", "-c", f"{history}; git rev-parse HEAD^", cwd=folder).stdout.strip()
    step = 'pip() { cat "$2/n"; }\n' + job_step("install")
    variables = {"URL": "origin", "COMMIT": pinned, "RUNNER_TEMP": str(folder)}
    assert run("bash", "-e", "-c", step, cwd=folder, **variables).stdout == "1\n"


def test_the_example_job_runs_on_the_system_that_we_test():
    ours = yaml.safe_load((ROOT / ".github" / "workflows" / "test.yml").read_text())
    example = yaml.safe_load((EXAMPLES / "github-actions.yml").read_text())
    assert example["jobs"]["conform"]["container"] == ours["jobs"]["formal"]["container"]


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("consts T\nX + Y =? a", 1),
        ("let T = b\nX + Y =? a", 0),
        ("syntax tamarin\nfunctions: a/0\nX XOR Y = a", 0),
    ],
)
def test_a_reply_is_read_by_what_its_request_says(folder, text, status):
    (folder / "p.xu").write_text(text)
    reply = json.dumps({"id": 1, "unifiers": [{"X": "a + T", "Y": "T"}]})
    client = "--", sys.executable, "-S", "-c", f"input(); print({reply!r})"
    assert conform(folder, "--problems=p.xu", *client).returncode == status
