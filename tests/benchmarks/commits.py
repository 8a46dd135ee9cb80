"""This checkout against another commit of the repository, on the problems of tests/problems/."""

import json
import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path
from statistics import geometric_mean, median

from tests.benchmarks.files import THEORY_FILES, problems_in
from tests.benchmarks.measuring import duration, header, row
from tests.support import ROOT
from tests.theories import LATER_THEORIES, THEORIES, distinct_problems

_SOURCES = "normalize", "reference"
_TURNS, _SECONDS = 15, 0.005


def against(commit):
    """Each problem is solved by two warm processes that take turns. Above 1, we are faster."""
    with _exported(commit) as old, _stopwatch(old) as theirs, _stopwatch(ROOT) as ours:
        for verify in True, False:
            title = "verified" if verify else "unverified"
            header(f"{title}: geometric means", commit, "this checkout", "ratio", "least ratio")
            everything = []
            for path in THEORY_FILES:
                times = [(*_in_turns(theirs, ours, p, verify), p.name) for p in problems_in([path])]
                _summarize(path.name, times)
                everything += times
            _summarize("all", everything)
        _whole_files(commit, theirs, ours)
        _without_repeats(commit, theirs, ours)


def _whole_files(commit, theirs, ours):
    """A turn is a pass through a file, so the theory changes from problem to problem."""
    header("verified, a file at a time", commit, "this checkout", "ratio", "least ratio")
    everything = []
    for path in THEORY_FILES:
        problems = problems_in([path])
        passes = [
            [ask(str(p), True, 0)[0] for p in problems]
            for _ in range(_TURNS)
            for ask in (theirs, ours)
        ]
        times = [
            (median(seconds[::2]), median(seconds[1::2]), problem.name)
            for problem, *seconds in zip(problems, *passes, strict=True)
        ]
        _summarize(path.name, times)
        everything += times
    _summarize("all", everything)


def _without_repeats(commit, theirs, ours):
    """No problem is solved twice here, so nothing that an engine remembers of one can help."""
    header("verified, 500 generated problems, each once", commit, "this checkout", "ratio", "least")
    for name in "sorts-and-rules", "exponentiation", "multisets", "diffie-hellman":
        problems = distinct_problems((THEORIES | LATER_THEORIES)[name], 500)
        times = [[ask(str(p), True, 0)[0] for ask in (theirs, ours)] for p in problems]
        _summarize(name, [(*pair, f"number {i}") for i, pair in enumerate(times)])


def _in_turns(theirs, ours, problem, verify):
    """The median time of each, which leaves out the first, cold turn."""
    turns = [ask(str(problem), verify, _SECONDS) for _ in range(_TURNS) for ask in (theirs, ours)]
    seconds, sizes = zip(*turns, strict=True)
    assert len(set(sizes)) == 1, f"the answers to {problem.name} differ in size"
    return median(seconds[::2]), median(seconds[1::2])


def _summarize(title, times):
    old, new = (geometric_mean(entry[i] for entry in times) for i in (0, 1))
    least, name = min((theirs / ours, name) for theirs, ours, name in times)
    row(title, duration(old), duration(new), f"{old / new:.2f}", f"{least:.2f}, {name}")


@contextmanager
def _exported(commit):
    """A temporary folder with the sources of the commit."""
    archive = subprocess.run(
        ["git", "archive", commit, *_SOURCES], cwd=ROOT, stdout=subprocess.PIPE, check=False
    )
    if archive.returncode:
        sys.exit(f"error: git cannot export the commit {commit}")
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        yield Path(folder)


@contextmanager
def _stopwatch(checkout):
    """A function that has a process with these sources time a problem for one turn."""
    path = os.pathsep.join(str(checkout / source) for source in _SOURCES)
    with subprocess.Popen(
        [sys.executable, "-P", Path(__file__).with_name("stopwatch.py")],
        env=os.environ | {"PYTHONPATH": path},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as process:

        def ask(*request):
            print(json.dumps(request), file=process.stdin, flush=True)
            return json.loads(process.stdout.readline())

        yield ask
