"""Runs Maude for a client of `xorunify audit`, and records what the two say to each other.

    tee.py LOG FOLDER MAUDE [ARGUMENT...]

The client waits while this script starts, so it imports nothing of ours and little else. It writes
NAME.in and NAME.out into the folder, keeps NAME.in locked while it lives, and appends NAME to the
log. If the dialogue ends badly, it writes the cause to NAME.end and to the log.
"""

import _thread
import fcntl
import os
import select
import signal
import sys

MARK = "XORUNIFY_AUDITED"  # By this variable, the audit finds what is left of a Maude.
QUIET_END = "Maude ended without saying so"  # This is a fault only if a reply is missing.
_CHUNK = 2**16
_GRACE = 200  # When the client has gone, Maude has this many milliseconds for its last words.


class _Record:
    def __init__(self, log: str, folder: str) -> None:
        self._log, self._is_open, number = log, True, os.getpid()
        while True:
            self._stem = os.path.join(folder, f"maude-{number}")
            try:
                self.input = os.open(
                    f"{self._stem}.in", os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666
                )
                break
            except FileExistsError:
                number += 1
        fcntl.flock(self.input, fcntl.LOCK_EX)
        self.output = os.open(f"{self._stem}.out", os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666)
        _append(log, os.path.basename(self._stem))

    def add(self, file: int, data: bytes) -> None:
        try:
            _write(file, data * self._is_open)
        except OSError as error:
            self.end(f"the dialogue could not be recorded: {error.strerror}")

    def end(self, cause: str) -> None:
        if self._is_open:
            self._is_open = False
            for path, line in (
                (f"{self._stem}.end", cause),
                (self._log, f"{os.path.basename(self._stem)} {cause}"),
            ):
                try:  # noqa: SIM105  # `contextlib` is slow to load.
                    _append(path, line)
                except OSError:  # The disk is full. An empty NAME.end says enough.
                    pass


def _append(path: str, line: str) -> None:
    with open(path, "a") as file:
        file.write(f"{line}\n")


def _write(file: int, data: bytes) -> None:
    while data:
        try:
            data = data[os.write(file, data) :]
        except BlockingIOError:
            select.select([], [file], [])


def _guard(maude: int, unused: list[int]) -> None:
    """Forks a process that kills Maude once this one is gone, since SIGKILL cannot be passed on."""
    lifeline, held = os.pipe()
    if not os.fork():
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
        for file in 0, 1, 2, held, *unused:
            os.close(file)
        os.read(lifeline, 1)
        try:
            os.kill(maude, signal.SIGKILL)
        finally:
            os._exit(0)


def _pass_input(record: _Record, to_maude: int) -> None:
    try:
        while select.select([0], [], []) and (data := os.read(0, _CHUNK)):
            record.add(record.input, data)
            _write(to_maude, data)
    except OSError:  # Maude has gone, which `_pass_output` notices too.
        pass
    os.close(to_maude)


def _pass_output(record: _Record, from_maude: int) -> bytes | None:
    """Returns Maude's last words, or None if the client left before Maude was done."""
    waiting, last = select.poll(), b""
    waiting.register(from_maude, select.POLLIN)
    waiting.register(1, 0)  # Only an error is reported: nobody reads our output any longer.
    try:
        while 1 not in dict(waiting.poll()):
            if not (data := os.read(from_maude, _CHUNK)):
                return last
            record.add(record.output, data)  # So the client never sees more than is recorded.
            _write(1, data)
            last = (last + data)[-8:]
    except OSError:
        pass
    waiting.unregister(1)
    if waiting.poll(_GRACE):
        record.add(record.output, os.read(from_maude, _CHUNK))
    return None


def main(log: str, folder: str, *command: str) -> None:
    record, spool = _Record(log, folder), os.path.dirname(log)
    path = os.pathsep.join(p for p in os.get_exec_path() if os.path.dirname(p) != spool)
    (its_input, to_maude), (from_maude, its_output) = os.pipe(), os.pipe()
    try:
        maude = os.posix_spawn(
            command[0],
            command,
            {**os.environ, "PATH": path, MARK: spool},
            file_actions=[
                (os.POSIX_SPAWN_DUP2, its_input, 0),
                (os.POSIX_SPAWN_DUP2, its_output, 1),
            ],
            setsigdef=[signal.SIGPIPE, signal.SIGXFSZ],
        )
    except OSError as error:
        record.end(f"Maude could not be started: {error.strerror}")
        sys.exit(126)
    os.close(its_input)
    os.close(its_output)
    _guard(maude, [to_maude, from_maude])

    def interrupt(*_: object) -> None:
        record.end("Maude was interrupted")  # It would now print replies that are cut short.
        os.kill(maude, signal.SIGINT)

    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, interrupt)
    _thread.start_new_thread(_pass_input, (record, to_maude))
    last = _pass_output(record, from_maude)
    status = -signal.SIGPIPE if last is None else os.waitstatus_to_exitcode(os.waitpid(maude, 0)[1])
    if last is not None and status < 0:
        record.end(f"Maude was ended by signal {-status} ({signal.strsignal(-status)})")
    elif last is not None and (status or not last.rstrip().endswith(b"Bye.")):
        record.end(f"Maude failed, with status {status}" if status else QUIET_END)
    if status < 0:  # The client must see the same end as without us.
        if -status != signal.SIGKILL:
            signal.signal(-status, signal.SIG_DFL)
        os.kill(os.getpid(), -status)
    os._exit(status)


if __name__ == "__main__":
    main(*sys.argv[1:])
