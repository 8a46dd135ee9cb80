"""The command `xorunify variants`."""

import json
from contextlib import contextmanager

import pytest

from tests import clocks
from tests.commands import xorunify
from tests.support import EXAMPLES
from xorunify.console import timing
from xorunify.solving.variants.frame import Frame
from xorunify_normalize.terms.term import ZERO

FOUR = ["{} gives X + a", "{X -> 0} gives a", "{X -> a} gives 0", "{X -> V1 + a} gives V1"]


def variants(*words, **options):
    return xorunify("variants", *words, **options)


def check(lines, *words):
    return variants("X + a", "--check", "-", *words, stdin="\n".join(lines))


def test_text_says_what_it_rests_on():
    done = variants("-", stdin="X + a\n")
    last = "# 4 variants: complete (by cases, without a proof), minimal, verified by the e-graph"
    assert (done.returncode, done.stdout.splitlines()) == (0, ["vars X", *FOUR, last])
    done = variants("X + a", "--algorithm", "narrowing", "--no-minimize", "--no-verify")
    assert done.stdout.endswith("complete (by narrowing, without a proof), not verified\n")


def test_json_says_what_it_rests_on():
    assert json.loads(variants("inv(X)", "--json", "--no-verify").stdout) == {
        "variables": ["X"],
        "variants": [
            {"term": "inv(X)", "substitution": {}},
            {"term": "V1", "substitution": {"X": "inv(V1)"}},
        ],
        "complete": True,
        "algorithm": "cases",
        "minimized": True,
        "verified": False,
        "proved": False,
    }


def test_no_minimize_keeps_instances():
    term = "f(X) + f(Y) + Z"
    assert check_own(term, [], [], ["--require-minimal"]).returncode == 0
    assert check_own(term, [], ["--no-minimize"], ["--require-minimal"]).returncode == 1


def check_own(term, shared, computing, checking):
    answer = variants(term, *shared, *computing).stdout
    return variants(term, *shared, "--check", "-", *checking, stdin=answer)


@pytest.mark.parametrize("form", [["--explain"], ["--json", "--algorithm=narrowing"]], ids=" ".join)
@pytest.mark.parametrize(
    ("term", "shared"),
    [
        ("fst(X) + N:fresh", ["--use", "projections"]),
        ("builtins: diffie-hellman; x^~a", ["--syntax", "tamarin"]),
        ("mac(~k, x XOR ~s)", ["--theory", EXAMPLES / "tag.spthy"]),
    ],
)
def test_what_is_printed_passes(term, shared, form):
    done = check_own(term, shared, form, ["--require-minimal"])
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "verdict:  pass")


def test_explain():
    assert "\n# X + a: 4 candidates, 4 kept\n" in variants("X + a", "--explain").stdout
    done = variants("X + a", "--explain", "--json", "--algorithm", "narrowing")
    assert json.loads(done.stdout)["explanation"][0].startswith("round 1: ")


@pytest.mark.parametrize("words", [[], ["--check", "-"]])
def test_a_misreading_shows(words):
    done = variants("x + Y", *words, stdin="[]")
    assert done.stdout.startswith("vars Y\n")
    assert "`vars x`" in done.stderr
    (warning,) = json.loads(variants("x + Y", *words, "--json", stdin="[]").stdout)["warnings"]
    assert warning in done.stderr


def test_verdicts_and_their_statuses():
    assert check([*FOUR, FOUR[1]]).returncode == 0
    assert check([*FOUR, FOUR[1]], "--require-minimal").returncode == 1
    done = check(FOUR[:3])
    assert (done.returncode, f"covers the variant {FOUR[3]}\n" in done.stdout) == (1, True)
    done = check([*FOUR, "{X -> b} gives b"], "--json")
    assert (done.returncode, json.loads(done.stdout)["unsound"]["normal_form"]) == (1, "a + b")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "TERM"),
        (["X =? a"], "a single term"),
        (["X", "--proof", "p.json"], "no proof of completeness"),
        (["--proof=p.json", "X"], "no proof of completeness"),
        (["--certify", "X"], "no proof of completeness"),
        (["X", "--check", "-", "--certify"], "no proof of completeness"),
        (["X", "--verified-checker", "true"], "no proof of completeness"),
        (["X", "--algorithm", "guided"], "narrowing"),
        (["X", "--syntax", "maude"], "get variants"),
        (["X^a", "--use", "exponentiation"], "use diffie-hellman"),
        (["X", "--require-minimal"], "only with --check"),
        (["X", "--check", "-", "--algorithm", "cases"], "--algorithm"),
        (["X", "--check", "-", "--no-minimize"], "--no-minimize"),
        (["X", "--check", "-", "--no-verify"], "--no-verify"),
        (["X", "--check", "-", "--explain"], "--explain"),
        (["X", "--check", "missing.txt"], "missing.txt: cannot be read"),
        (["X", "--check", "-"], "no variant here"),
        (["-", "--check", "-"], "standard input"),
        (["-", "--theory", "-"], "standard input"),
    ],
)
def test_bad_input_exits_2(words, message, tmp_path):
    done = variants(*words, cwd=tmp_path)
    assert (done.returncode, done.stdout, list(tmp_path.iterdir())) == (2, "", [])
    assert message in done.stderr


def test_our_own_wrong_variant_exits_4_unless_nothing_is_verified(monkeypatch):
    monkeypatch.setattr(Frame, "around", lambda frame, values: ZERO)
    done = variants("X + a")
    assert (done.returncode, done.stdout) == (4, "")
    assert variants("X + a", "--no-verify").returncode == 0


def test_too_many_variants():
    term = f"<{', '.join(f'X{n} + a' for n in range(9))}>"
    done = variants(term)
    assert (done.returncode, "gives" in done.stdout) == (3, False)
    assert "the limit of 100,000" in done.stderr
    assert done.stdout.endswith(f"# {done.stderr}")
    answer = json.loads(variants(term, "--json").stdout)
    assert (answer["variants"], answer["complete"], "verified" in answer) == ([], False, False)
    assert answer["limit"] in done.stderr


@pytest.mark.parametrize(
    ("words", "phases"),
    [
        (["--explain"], {"reading", "searching", "naming", "verifying", "printing"}),
        (["--json", "--no-verify"], {"reading", "searching", "naming", "printing"}),
        (["--check", "-"], {"reading", "checking soundness", "checking completeness"}),
    ],
)
def test_a_timeout_holds_at_every_step(words, phases, monkeypatch):
    clocks.count_steps(monkeypatch.setattr, per_second=1)
    seen, answer = set(), "{} gives inv(X); {X -> inv(Y)} gives Y"
    for steps in range(1, 1000):
        done = variants("inv(X)", "--timeout", steps, *words, stdin=answer)
        if done.returncode == 0:
            break
        assert (done.returncode, "gives" in done.stdout) == (3, False)
        seen |= {p for p in phases if f"ran out while {p}" in done.stdout + done.stderr}
    assert (done.returncode, seen) == (0, phases)


@pytest.mark.parametrize(("words", "last"), [([], "printing"), (["--check", "-"], "checking")])
def test_progress_is_shown_until_the_last_phase(words, last, monkeypatch):
    shown = []

    @contextmanager
    def progress(describe):
        yield
        shown.append(describe())

    monkeypatch.setattr(timing, "progress", progress)
    variants("X + a", *words, stdin="\n".join(FOUR))
    assert shown[0].startswith("reading")
    assert shown[-1].startswith(last)
    assert shown[-1].endswith(" 4 found")
