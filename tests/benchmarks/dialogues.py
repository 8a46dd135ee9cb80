"""The audit and the stand-in on saved dialogues, beside the program `maude` from PATH."""

import re
import shutil
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median

from tests.benchmarks.measuring import XORUNIFY, duration, header, measure_command, row
from tests.maude.dialogue.samples import prompted
from tests.support import BIN

_WITH_PROMPTS = "-interactive", "-no-tecla", "-no-banner", "-no-wrap", "-batch"
_WITH_ECHOES = "-batch", "-no-banner", "-no-ansi-color", "-no-advise"
_ROUNDS = 5


def _answering(program, inputs, flags, folder):
    """The time for all inputs, with a process for each. The new dialogues go into the folder."""
    seconds = 0
    for path in inputs:
        shutil.copyfile(path, copy := folder / path.name)
        with copy.open("rb") as said, copy.with_suffix(".out").open("wb") as printed:
            start, quiet = time.perf_counter(), subprocess.DEVNULL
            subprocess.run([program, *flags], stdin=said, stdout=printed, stderr=quiet, check=True)
            seconds += time.perf_counter() - start
    return seconds


def _replaying(folder):
    """The time of an audit, which must pass."""
    return measure_command(*XORUNIFY, "audit", "--replay", str(folder)).seconds


def beside_maude(folder):
    inputs = sorted(Path(folder).glob("*.in"))
    prompting = [p for p in inputs if b"Maude> " in p.with_suffix(".out").read_bytes()]
    rounds = []
    with tempfile.TemporaryDirectory() as ours, tempfile.TemporaryDirectory() as theirs:
        for _ in range(_ROUNDS):
            tamarin = _answering("maude", prompting, _WITH_PROMPTS, Path(theirs))
            stand_in = _answering(BIN / "xorunify-maude", prompting, _WITH_PROMPTS, Path(ours))
            others = _answering("maude", set(inputs) - set(prompting), _WITH_ECHOES, Path(theirs))
            rounds.append([(tamarin + others, _replaying(folder)), (tamarin, stand_in)])
        _replaying(ours)  # Both sets of replies are sound and complete, so they are equivalent.
    header("dialogues", "Maude", "ours", "ours divided by Maude: median", "range")
    titles = f"auditing {len(inputs)}", f"answering {len(prompting)}"
    for title, pairs in zip(titles, zip(*rounds, strict=True), strict=True):
        ratios = [mine / other for other, mine in pairs]
        times = (duration(median(column)) for column in zip(*pairs, strict=True))
        row(title, *times, f"{median(ratios):.2f}", f"{min(ratios):.2f} to {max(ratios):.2f}")


def long_dialogues():
    """Memory must not grow with a dialogue, whether or not its commands are new."""
    header("an audit of so many commands", "of which distinct", "time", "peak")
    for total, distinct in (10_000, 2000), (1_000_000, 2000), (400_000, 400_000):
        terms = [f"pair(c({n % distinct}),one)" for n in range(1, total + 1)]
        replies = (f"result Msg: {re.sub(',', ', ', term)}\n" for term in terms)
        dialogue = prompted((f"reduce {term} ." for term in terms), replies)
        with tempfile.TemporaryDirectory() as folder:
            for suffix, text in zip(("in", "out"), dialogue, strict=True):
                Path(folder, f"long.{suffix}").write_text(text)
            seconds, megabytes, _ = measure_command(*XORUNIFY, "audit", "--replay", folder)
        row(f"{total:,}", f"{distinct:,}", duration(seconds), f"{megabytes:.0f} MB")
