"""The command `xorunify audit`: judges the dialogues of a running command, or saved ones."""

import signal
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from xorunify.console.terminal import progress
from xorunify.maude.dialogue.exchanges import Dialogue, Exchange
from xorunify.maude.dialogue.recordings import Recording, saved_in
from xorunify.maude.dialogue.report import Report
from xorunify.maude.dialogue.running import PAUSE, Run

_LAST_SECONDS = 5  # After Ctrl-C, judging what was recorded may take this long.
_NEVER_STARTED = (
    "the command never started Maude through the audit\n"
    "hint: it must run `maude` from PATH; in place of Tamarin's --with-maude, give us --maude"
)


def replay(folder: str, report: Report) -> None:
    recordings, tally = saved_in(folder), report.tally
    with _until_interrupted(report), progress(lambda: f"{tally.total('sent'):,} replies judged"):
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
            with closing(runs[0]) as run:
                _follow(run, report)
    for run in runs:
        report.command_status = status = run.status or 0
        if status and not report.is_interrupted:
            how = f"status {status}" if status > 0 else f"signal {-status}"
            report.causes.append(f"the command failed, with {how}")
        if run.was_outlived:
            report.causes.append(
                "a child that still used Maude outlived the command, and was stopped"
            )
    _require_a_reply(report)


def _follow(run: Run, report: Report) -> None:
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
                report.tally.add(recording, exchange)
            else:
                del unfinished[recording]
        if is_over and not unfinished:
            return
        time.sleep(PAUSE)


def _require_a_reply(report: Report) -> None:
    """An audit that judged nothing shows nothing, so it does not pass."""
    if not report.dialogues:
        report.causes.append(_NEVER_STARTED)
    elif not (
        report.tally.total("passed") or report.tally.total("wrong") or report.tally.undecided
    ):
        report.causes.append("Maude gave no reply that could be judged")


@contextmanager
def _until_interrupted(report: Report, stop: Callable[[int], None] | None = None) -> Iterator[None]:
    """The first signal stops the command, if any. The next one, or an alarm, ends the block."""

    def handle(number: int, _: object) -> None:
        was_interrupted, report.is_interrupted = report.is_interrupted, True
        if was_interrupted or stop is None:
            raise KeyboardInterrupt
        stop(number)
        signal.alarm(_LAST_SECONDS)

    numbers = signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGALRM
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
