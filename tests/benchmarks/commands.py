"""Whole commands, start-up included: their times, and their peak memory."""

import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from tests.benchmarks import families
from tests.benchmarks.measuring import XORUNIFY, duration, header, measure_command, row
from tests.power_chains import alternating, chain
from tests.theories import distinct_problems
from xorunify import Theory
from xorunify_normalize.limits import MAX_NESTING, MAX_NODES

_CONFORM = [sys.executable, "-c", "from xorunify_props.conform.main import main; main()"]
# The first run fills its table, so that later ones measure the runner and not a solver.
_LOOK_UP = """
import json, sys
answers = json.load(open(sys.argv[1]))
for line in sys.stdin:
    request = json.loads(line)
    if (text := request["text"]) not in answers:
        from xorunify import unify
        answers[text] = [{str(x): str(t) for x, t in u.items()} for u in unify(text, verify=False)]
        if request["id"] >= 2000:
            json.dump(answers, open(sys.argv[1], "w"))
    print(json.dumps({"id": request["id"], "unifiers": answers[text]}), flush=True)
"""


def times():
    header("command", "time")
    problems = enumerate(distinct_problems(Theory(), 2000))
    with _file("".join(f"problem p{i}\n{problem}\n" for i, problem in problems)) as path:
        row("solve, 2,000 small problems", _best_of(3, *XORUNIFY, "solve", path))
    with _file("{}") as table:
        client = sys.executable, "-c", _LOOK_UP, table
        conform = *_CONFORM, "--no-suite", "--examples=2000", "--", *client
        row("conform, 2,000 problems", _best_of(3, *conform))
    with _file(_longest_sum()) as path:
        row("solve, a sum at the node limit", _best_of(1, *XORUNIFY, "solve", path))
    with _file(_small_problems(500_000)) as path:
        row("solve, the first answer of 500,000", _time_to_first_line(*XORUNIFY, "solve", path))


def peaks():
    header("command", "peak")
    answered = {
        "one small problem": "X + a =? b",
        "50,000 small problems": _small_problems(50_000),
        "10,395 unifiers": families.pairs(12),
        "the deepest term": f"X =? {'f(' * MAX_NESTING}a{')' * MAX_NESTING}",
        "a sum at the node limit": _longest_sum(),
    }
    copies, variables = " ++ ".join("X" * 40), " ++ ".join(f"A{i}" for i in range(40))
    refused = {
        "refusing 3,000 equations Xi^ai =? Xi+1^bi": chain(3000),
        "refusing 3,000 equations Xi+1 =? Xi^a^b": alternating(3000),
        "refusing 4 copies of X": "use multisets; X ++ X ++ X ++ X =? A ++ B ++ C ++ D",
        "refusing 40 copies of X": f"use multisets; {copies} =? {variables}",
    }
    for cases, status in (answered, 0), (refused, 3):
        for title, text in cases.items():
            with _file(text) as path:
                row(f"solve, {title}", _peak("solve", path, status=status))
    instances = "".join(f"{{X -> a + c{i}, Y -> c{i}}}\n" for i in range(999))
    with _file("X + Y =? a") as problem, _file(instances + "{X -> Y + a}") as answer:
        row("check, 1,000 unifiers", _peak("check", problem, answer))


def _small_problems(count):
    return "".join(f"problem p{i}\nX + a =? f(b)\n" for i in range(count))


def _longest_sum():
    return "X =? " + " + ".join(f"c{i}" for i in range(MAX_NODES - 2))


@contextmanager
def _file(text):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "input.xu")).write_text(text)
        yield path


def _best_of(turns, *words):
    return duration(min(measure_command(*words).seconds for _ in range(turns)))


def _peak(*words, status=0):
    return f"{measure_command(*XORUNIFY, *words, status=status).megabytes:.0f} MB"


def _time_to_first_line(*words):
    start = time.perf_counter()
    with subprocess.Popen(words, stdout=subprocess.PIPE) as child:
        assert child.stdout.readline()
        seconds = time.perf_counter() - start
        child.kill()
    return duration(seconds)
