"""The command `xorunify audit`: judges the dialogues of a running command, or saved ones."""

import signal
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from functools import cache
from pathlib import Path

from xorunify.console.terminal import progress
from xorunify.maude.dialogue.exchanges import Dialogue, Exchange
from xorunify.maude.dialogue.recordings import Recording, saved_in
from xorunify.maude.dialogue.report import Report
from xorunify.maude.dialogue.running import PAUSE, Run

_LAST_SECONDS = 5  # After Ctrl-C, judging what was recorded may take this long.
_AT_ONCE = 0.2  # Signals that come within this many seconds count as one.
_NEVER_STARTED = (
    "the command never started Maude through the audit\n"
    "hint: it must run `maude` from PATH; in place of Tamarin's --with-maude, give us --maude"
)


def replay(folder: str, report: Report) -> None:
    recordings, tally = saved_in(folder), report.tally
    with _until_interrupted(report), _progress(report):
        for recording in recordings:
            report.dialogues += 1
            for exchange in filter(None, Dialogue(recording).exchanges()):
                tally.add(recording, exchange)
    _require_a_reply(report)


def watch(command: Sequence[str], maude: str, save: Path | None, report: Report) -> None:
    with tempfile.TemporaryDirectory(prefix="xorunify-audit-") as spool:
        runs: list[Run] = []

        def stop(number: int) -> None:
            for run in runs:
                run.stop(number)

        with _until_interrupted(report, stop):
            runs.append(Run(command, maude, Path(spool), save or Path(spool)))
            with closing(runs[0]) as run, ExitStack() as stack:
                # While the command runs, the terminal is its own.
                _follow(run, report, cache(lambda: stack.enter_context(_progress(report))))
    for run in runs:
        report.command_status = status = run.status or 0
        if status and not report.is_interrupted:
            how = f"status {status}" if status > 0 else f"signal {-status}"
            report.causes.append(f"the command failed, with {how}")
        if run.was_outlived:
            report.causes.append("a child outlived the command, and was stopped")
    _require_a_reply(report)


def _progress(report: Report) -> AbstractContextManager[None]:
    # The progress line has a thread of its own, so it must not iterate over what is being counted.
    return progress(lambda: f"{report.tally.sent:,} replies judged")


def _follow(run: Run, report: Report, show_progress: Callable[[], None]) -> None:
    """Takes the dialogues in turn, each as far as it has come."""
    unfinished: dict[Recording, Iterator[Exchange | None]] = {}
    while True:
        is_over = run.is_over()
        for recording in run.new_recordings():
            report.dialogues += 1
            unfinished[recording] = Dialogue(recording).exchanges()
        for recording, exchanges in list(unfinished.items()):
            for exchange in exchanges:
                if exchange is None:
                    break
                run.give_way()
                if run.status is not None:
                    show_progress()
                report.tally.add(recording, exchange)
            else:
                del unfinished[recording]
        if is_over and not unfinished:
            return
        time.sleep(PAUSE)


def _require_a_reply(report: Report) -> None:
    """An audit that judged nothing shows nothing, so it does not pass."""
    if report.is_interrupted:
        return
    if not report.dialogues:
        report.causes.append(_NEVER_STARTED)
    elif not (
        report.tally.total("passed") or report.tally.total("wrong") or report.tally.undecided
    ):
        report.causes.append("Maude gave no reply that could be judged")


@contextmanager
def _until_interrupted(report: Report, stop: Callable[[int], None] | None = None) -> Iterator[None]:
    """The first signal stops the command, if any. The next one, or an alarm, ends the block."""
    times: list[float] = []

    def handle(number: int, _: object) -> None:
        # `timeout` sends its signal twice. And once the block is ending, it must get to clean up.
        if times[1:] or (times and time.monotonic() - times[0] < _AT_ONCE):
            return
        times.append(time.monotonic())
        report.is_interrupted = True
        if times[1:] or stop is None:
            raise KeyboardInterrupt
        stop(number)
        signal.alarm(_LAST_SECONDS)

    numbers = signal.SIGINT, signal.SIGQUIT, signal.SIGTERM, signal.SIGHUP, signal.SIGALRM
    heeded = [number for number in numbers if signal.getsignal(number) is not signal.SIG_IGN]
    earlier = {number: signal.signal(number, handle) for number in heeded}
    try:
        yield
        report.causes += ["the audit was interrupted"] * report.is_interrupted
    except KeyboardInterrupt:
        report.causes.append("the audit was interrupted before it had judged every reply")
    finally:
        if report.is_interrupted:
            signal.alarm(0)
        for number, handler in earlier.items():
            signal.signal(number, handler)
