"""The figures that need no problem file: Table 1, growth, and the cost of the oracle."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks import calls, families
from tests.benchmarks.measuring import cell, compare_sizes, duration, header, measure, row
from xorunify import Problem, parse_problem, parse_problems, unify
from xorunify_props.conform import selection
from xorunify_props.generation import Shape

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"
_PATIENT = 300


def table_1():
    header("Table 1, not minimized", "optimized", "without identification")
    for problem in parse_problems((EXAMPLES / "paper.xu").read_bytes()):
        options = {"algorithm": "optimized", "minimize": False}
        settings = options, options | {"without": ["identification"]}
        cells = (cell(measure(calls.ours, problem, s, limit=_PATIENT)) for s in settings)
        row(problem.name, *cells)


def growth():
    header("guided", "n = 100", "n = 1,000", "ratio", "verified: 100", "1,000", "ratio")
    for family in families.NEAR_LINEAR:
        cells = []
        for verify in False, True:
            cells += _ratio(*compare_sizes(*(_guided(family(n), verify) for n in (100, 1000))))
        row(family.__name__, *cells)

    header("time a unifier", "8 pairs", "12 pairs", "ratio")
    for verify in False, True:
        small, large = compare_sizes(*(_guided(families.pairs(n), verify) for n in (8, 12)))
        row("verified" if verify else "guided", *_ratio(small / 105, large / 10_395))

    header("pairs", "guided", "verified")
    for n in 9, 99, 12:
        problem = parse_problem(families.pairs(n))
        row(str(n), *(cell(measure(calls.ours, problem, {"verify": v})) for v in (False, True)))


def _guided(text, verify):
    return calls.ours(parse_problem(text), {"verify": verify})


def _ratio(small, large):
    return [duration(small), duration(large), f"{large / small:.1f}"]


def e_graph():
    def reversed_sums(nodes):
        summands = [f"f(inv(c{i}))" for i in range(nodes // 3)]
        text = f"{' + '.join(summands)} =? {' + '.join(reversed(summands))}"
        return calls.comparing(parse_problem(text))

    header("equal: a small query", "6,000 nodes", "60,000 nodes", "ratio")
    small = measure(calls.comparing, parse_problem("f(a + X) + a =? a + inv(inv(f(X + a)))"))
    row(duration(small.seconds), *_ratio(*compare_sizes(*map(reversed_sums, (6_000, 60_000)))))


def oracle():
    header("paper-5: verified solve", "check", "ratio", "conform: problems a second")
    problem = parse_problem(families.pairs(10))
    times = compare_sizes(calls.ours(problem, {}), calls.checking(problem))
    row(*_ratio(*times), f"{_throughput():.0f}")


_INSTANT = """
import json, sys
answers = json.load(open(sys.argv[1]))
for line in sys.stdin:
    request = json.loads(line)
    print(json.dumps({"id": request["id"], "unifiers": answers[request["text"]]}), flush=True)
"""


def _throughput(examples=2000):
    """Of the whole command, start-up included, against a client that looks its answers up."""
    problems = [Problem(p.equations) for p in selection.generated(Shape(), examples, 0)]
    answers = {
        str(p): [{str(x): str(t) for x, t in u.items()} for u in unify(p, verify=False)]
        for p in problems
    }
    conform = [Path(sys.executable).with_name("xorunify-conform"), "--no-suite"]
    with tempfile.NamedTemporaryFile("w") as table:
        json.dump(answers, table)
        table.flush()
        client = [sys.executable, "-c", _INSTANT, table.name]
        start = time.perf_counter()
        command = [*conform, f"--examples={examples}", "--", *client]
        subprocess.run(command, check=True, capture_output=True)
        return examples / (time.perf_counter() - start)


def memory():
    header("calls of unify, each with new names", "peak")
    for count in 5_000, 100_000:
        row(f"{count:,}", f"{measure(calls.many, count, limit=3 * _PATIENT).megabytes:.0f} MB")


FIGURES = {
    "memory": memory,
    "table-1": table_1,
    "growth": growth,
    "e-graph": e_graph,
    "oracle": oracle,
}
