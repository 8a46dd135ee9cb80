"""The cost of a Maude command, early and late in a long file.

The module is like those that Tamarin writes. Each command has new numerals and new variables, so
it repeats no earlier one.
"""

import contextlib
import io
import statistics
import time
from itertools import pairwise

from tests.benchmarks.measuring import duration, header, row
from tests.maude.samples import NUMBERED, NUMBERED_COMMANDS
from xorunify.console.answering import Options
from xorunify.maude import checking, solving
from xorunify.solving.oracle import Rules
from xorunify.text.source import Source

_COMMANDS, _SAMPLE = 3000, 200


class _Output(io.StringIO):
    """Notes the processor time of each write. There is one write for each command."""

    def __init__(self):
        super().__init__()
        self.times = []

    def write(self, text):
        self.times.append(time.process_time())
        return super().write(text)


def _measured(title, command, *arguments):
    with contextlib.redirect_stdout(_Output()) as output:
        assert command(*arguments) == 0
    costs = [after - before for before, after in pairwise(output.times)]
    first, last = statistics.median(costs[:_SAMPLE]), statistics.median(costs[-_SAMPLE:])
    row(title, duration(first), duration(last), f"{last / first:.2f}")
    return output.getvalue()


def long_files():
    header(f"a command among {_COMMANDS:,}", f"first {_SAMPLE}", f"last {_SAMPLE}", "ratio")
    for verb, command in NUMBERED_COMMANDS.items():
        text = NUMBERED + "".join(command.format(n=n) for n in range(1, _COMMANDS + 1))
        source = Source(text, "in.maude")
        printed = _measured(f"solve, {verb}", solving.solve, [source], Options())
        transcript = Source(printed, "out.txt")
        _measured(f"check, {verb}", checking.check, source, transcript, Rules(), None, False)
