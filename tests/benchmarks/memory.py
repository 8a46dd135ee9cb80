"""`python -m tests.benchmarks.memory`: the peak memory of a command, for docs/limits.md."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks import families
from tests.reference.power_chains import alternating, chain, rising
from xorunify_normalize.limits import MAX_NESTING, MAX_NODES

# The problem file, and for `check` the answer.
CASES = {
    "one small problem": ["X + a =? b"],
    "50,000 small problems": ["".join(f"problem p{i}\nX + a =? f(b)\n" for i in range(50_000))],
    "10,395 unifiers": [families.pairs(12)],
    "the deepest term": [f"X =? {'f(' * MAX_NESTING}a{')' * MAX_NESTING}"],
    "the longest sum": ["X =? " + " + ".join(f"c{i}" for i in range(MAX_NODES - 2))],
    "check of 1,000 unifiers": [
        "X + Y =? a",
        "".join(f"{{X -> a + c{i}, Y -> c{i}}}\n" for i in range(999)) + "{X -> Y + a}",
    ],
}


# Each is refused at a limit.
REFUSED = {
    "billions of unifiers": ["use multisets; X ++ X ++ X ++ X =? A ++ B ++ C ++ D"],
    "too many parts": [
        f"use multisets; {' ++ '.join('X' * 40)} =? {' ++ '.join(f'A{i}' for i in range(40))}"
    ],
    "3,000 equations between powers": [chain(3000)],
    "1,400 of them, past the limit on terms": [chain(1400)],
    "3,000 powers of powers": [rising(3000)],
    "3,000 powers with the same two factors": [alternating(3000)],
}


def peak_megabytes(contents, expected):
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{i}.xu") for i in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_text(content)
        words = [sys.executable, "-m", "xorunify", "solve" if len(paths) == 1 else "check", *paths]
        with subprocess.Popen(
            words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        ) as process:
            _, status, usage = os.wait4(process.pid, 0)
    assert os.waitstatus_to_exitcode(status) == expected
    return usage.ru_maxrss / 1024  # Linux counts kilobytes.


if __name__ == "__main__":
    for cases, status in (CASES, 0), (REFUSED, 3):
        for name, contents in cases.items():
            print(f"{name}: {peak_megabytes(contents, status):.0f} MB", flush=True)
