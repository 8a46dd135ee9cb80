"""The two proof checkers, as whole processes."""

import subprocess
import tempfile
from pathlib import Path
from statistics import geometric_mean

from tests.benchmarks.files import EXAMPLE_FILES, THEORY_FILES, problems_in
from tests.benchmarks.measuring import XORUNIFY, duration, header, measure_command, row
from tests.formal.program import PROGRAM


def checkers():
    if not PROGRAM.exists():
        print("\nThe proof checkers are left out: `make verified` builds the second one.")
        return
    header("file", "problems", "time against `verify`: geometric mean", "worst", "peak")
    with tempfile.TemporaryDirectory() as folder:
        for path in *EXAMPLE_FILES, *THEORY_FILES:
            results = [_compare(p, Path(folder, "proof.json")) for p in problems_in([path])]
            ratios, _, peaks, _ = zip(*results, strict=True)
            ratio, seconds, _, name = max(results)
            mean = f"{geometric_mean(ratios):.3f}"
            worst = f"{ratio:.2f}, {name}, {duration(seconds)}"
            row(path.name, str(len(results)), mean, worst, f"{max(peaks):.0f} MB")


def _compare(problem, proof):
    solve = [*XORUNIFY, "solve", "--proof", proof]
    subprocess.run(solve, input=str(problem), text=True, capture_output=True, check=True)
    commands = (PROGRAM, proof), (*XORUNIFY, "verify", proof)
    turns = [[measure_command(*words) for words in commands] for _ in range(3)]
    verified, python = map(min, zip(*turns, strict=True))
    return verified.seconds / python.seconds, verified.seconds, verified.megabytes, problem.name
