"""The real Tamarin on a folder of models: alone, under the audit, and with the stand-in."""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from tests.benchmarks import dialogues
from tests.benchmarks.measuring import XORUNIFY, header, row
from tests.support import BIN

_LIMIT = 120  # Seconds for one run of Tamarin.
_STAND_IN = f"--with-maude={BIN / 'xorunify-maude'}"
# This times Tamarin itself, also where it is the command of an audit.
_METER = """
import subprocess, sys, time
start = time.perf_counter()
status = subprocess.call(["timeout", *sys.argv[1:]])
print(f"\\nseconds: {time.perf_counter() - start}")
sys.exit(status)
"""
_LEMMA = re.compile(r"^\s+(.*?): (verified|falsified|analysis).*\((\d+) steps\)$", re.MULTILINE)


class Run(NamedTuple):
    status: int
    seconds: float
    lemmas: list[tuple[str, str, str]]  # The name, the verdict and the number of steps.


def _run(model, *flags, around=()):
    is_diff = re.search(r"\bdiff\s*\(", model.read_text(errors="replace"))
    tamarin = ["tamarin-prover", *flags, *["--diff"] * bool(is_diff), model.name]
    words = [*around, sys.executable, "-IS", "-c", _METER, str(_LIMIT), *tamarin]
    done = subprocess.run(words, cwd=model.parent, stdin=subprocess.DEVNULL, capture_output=True)
    printed, _, seconds = done.stdout.decode(errors="replace").rpartition("seconds: ")
    summary = printed.rpartition("summary of summaries:")[2]
    return Run(done.returncode, float(seconds), _LEMMA.findall(summary))


def _in_turns(jobs, turn):
    """The order rotates from model to model, so that no kind of run always comes first."""
    names = list(jobs)
    return {name: jobs[name]() for name in names[turn % len(names) :] + names[: turn % len(names)]}


def _measured(model, turn, saved):
    audit = *XORUNIFY, "audit", f"--report={saved / 'report.json'}", f"--save={saved}", "--"
    jobs = {
        "alone": lambda: _run(model, "--prove"),
        "audited": lambda: _run(model, "--prove", around=audit),
        "stand-in": lambda: _run(model, "--prove", _STAND_IN),
    }
    return _in_turns(jobs, turn)


def _differences(runs):
    if runs["audited"].status:
        yield f"the audit exits with {runs['audited'].status}"
    for mode in "audited", "stand-in":
        ours, theirs = runs[mode].lemmas, runs["alone"].lemmas
        if [lemma[:2] for lemma in ours] != [lemma[:2] for lemma in theirs]:
            yield f"{mode}: OTHER VERDICTS" if ours else f"{mode}: no verdicts"
        else:
            pairs = zip(ours, theirs, strict=True)
            yield from (
                f"{mode}: {a[0]} takes {a[2]} steps, not {b[2]}" for a, b in pairs if a != b
            )


def _require_programs():
    if not (shutil.which("tamarin-prover") and shutil.which("maude")):
        sys.exit("error: this benchmark needs `tamarin-prover` and `maude` on PATH")


def loading(model):
    """Without --prove, Tamarin only loads a model, which takes the variants of all its rules."""
    _require_programs()
    jobs = {"Maude": lambda: _run(Path(model)), "stand-in": lambda: _run(Path(model), _STAND_IN)}
    rounds = [_in_turns(jobs, turn) for turn in range(5)]
    header("loading with", "median", "range")
    for mode in jobs:
        assert not any(runs[mode].status for runs in rounds), f"Tamarin fails with {mode}"
        times = sorted(runs[mode].seconds for runs in rounds)
        row(mode, f"{times[2]:.2f}", f"{times[0]:.2f} to {times[-1]:.2f}")


def on_models(folder):
    _require_programs()
    modes = "alone", "audited", "stand-in"
    header("model", *modes, "differences")
    seconds, counts = Counter(), Counter()
    with tempfile.TemporaryDirectory() as saved:
        for turn, model in enumerate(sorted(Path(folder).rglob("*.spthy"))):
            runs, name = _measured(model, turn, Path(saved)), str(model.relative_to(folder))
            if runs["alone"].status:
                row(name, *[""] * len(modes), "Tamarin does not finish; left out")
                continue
            differences = list(_differences(runs))
            row(name, *(f"{runs[mode].seconds:.2f}" for mode in modes), "; ".join(differences))
            seconds.update({mode: run.seconds for mode, run in runs.items()})
            counts.update(models=1, lemmas=len(runs["alone"].lemmas), differences=len(differences))
            for kind in json.loads(Path(saved, "report.json").read_text())["commands"].values():
                counts.update(kind)
        row("in all", *(f"{seconds[mode]:.1f}" for mode in modes), "")
        row("ratio", *(f"{seconds[mode] / seconds['alone']:.3f}" for mode in modes), "")
        print("\n" + ", ".join(f"{number:,} {what}" for what, number in counts.items()))
        dialogues.beside_maude(saved)
