"""`python -m tests.benchmarks.checkers [FILE ...]`: the two proof checkers, as whole processes."""

import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

from tests.benchmarks.__main__ import THEORY_FILES, problems_in
from tests.benchmarks.measuring import duration, header, row
from tests.formal.program import PROGRAM
from tests.support import EXAMPLES

OWN = [EXAMPLES / "paper.xu", EXAMPLES / "protocols.xu", *THEORY_FILES]
_XORUNIFY = [sys.executable, "-m", "xorunify"]
# The peak that the system reports for a child is at least its parent's, so a small one starts it.
_METER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(status, time.perf_counter() - start, usage.ru_maxrss / 1024, file=sys.stderr)
"""


def measured(*words):
    """Seconds, and the peak in megabytes."""
    meter = [sys.executable, "-S", "-c", _METER, *words]
    done = subprocess.run(meter, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    status, seconds, megabytes = done.stderr.split()[-3:]
    assert status == "0", done.stderr
    return float(seconds), float(megabytes)


def compare(problem, proof):
    solve = [*_XORUNIFY, "solve", "--proof", proof]
    subprocess.run(solve, input=str(problem), text=True, capture_output=True, check=True)
    turns = [(measured(PROGRAM, proof), measured(*_XORUNIFY, "verify", proof)) for _ in range(3)]
    (seconds, megabytes), (python, _) = map(min, zip(*turns, strict=True))
    return seconds / python, seconds, megabytes, problem.name


def main(paths):
    header("file", "problems", "time against `verify`: geometric mean", "worst", "peak")
    with tempfile.TemporaryDirectory() as folder:
        for path in paths:
            results = [compare(p, Path(folder, "proof.json")) for p in problems_in([path])]
            ratios, _, peaks, _ = zip(*results, strict=True)
            ratio, seconds, _, name = max(results)
            mean, worst = (
                f"{geometric_mean(ratios):.3f}",
                f"{ratio:.2f}, {name}, {duration(seconds)}",
            )
            row(Path(path).name, str(len(results)), mean, worst, f"{max(peaks):.0f} MB")


if __name__ == "__main__":
    main(sys.argv[1:] or OWN)
