"""The cost of a Maude command, early and late in a long file.

The module is like those that Tamarin writes. Each command has new numerals and new variables, so
it repeats no earlier one.
"""

import contextlib
import io
import time
from statistics import median

from tests.benchmarks.measuring import duration, header, row
from tests.maude.samples import NUMBERED, NUMBERED_COMMANDS
from xorunify.console.answering import Options
from xorunify.console.proofs import ProofFile
from xorunify.maude import checking, solving
from xorunify.solving.oracle import Rules
from xorunify.text.source import Source

_COMMANDS, _SAMPLE = 3000, 200


class _Output(io.StringIO):
    """Takes the processor time of each command, which ends with one write.

    Early and late commands cannot take turns, and a shared machine changes its speed meanwhile. So
    each command is also measured against a fixed piece of work that is done right after it.
    """

    def __init__(self):
        super().__init__()
        self.seconds, self.relative = [], []
        self._start = time.process_time()

    def write(self, text):
        end = time.process_time()
        sorted({str(n): [n] for n in range(1000)})
        self.seconds.append(end - self._start)
        self._start = time.process_time()
        self.relative.append(self.seconds[-1] / (self._start - end))
        return super().write(text)


def _measured(title, command, *arguments):
    with contextlib.redirect_stdout(_Output()) as output:
        assert command(*arguments) == 0
    first, last = median(output.relative[:_SAMPLE]), median(output.relative[-_SAMPLE:])
    row(title, duration(median(output.seconds)), f"{last / first:.2f}")
    return output.getvalue()


def long_files():
    header(f"a command among {_COMMANDS:,}", "median", f"last {_SAMPLE} against first {_SAMPLE}")
    for verb, command in NUMBERED_COMMANDS.items():
        text = NUMBERED + "".join(command.format(n=n) for n in range(1, _COMMANDS + 1))
        source = Source(text, "in.maude")
        printed = _measured(f"solve, {verb}", solving.solve, [source], Options())
        transcript = Source(printed, "out.txt")
        _measured(
            f"check, {verb}",
            checking.check,
            source,
            transcript,
            Rules(),
            None,
            False,
            ProofFile(None),
        )
