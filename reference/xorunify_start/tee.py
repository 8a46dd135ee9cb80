"""Runs Maude for a client of `xorunify audit`, and records what the two say to each other.

The client waits while this module starts, so it imports nothing of ours and little else. It writes
NAME.in and NAME.out into the folder, keeps NAME.in locked while it lives, and appends NAME to the
log. If the dialogue ends badly, it writes the cause to NAME.end.
"""

import _thread
import fcntl
import os
import select
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    import signal
else:  # `signal` only wraps this in enums, and importing those takes a third of our start.
    import _signal as signal

MARK = "XORUNIFY_AUDITED"  # By this variable, the audit finds what is left of a Maude.
QUIET_END = "Maude ended without saying so"  # This is a fault only if a reply is missing.
_MOST_UNASKED = 2**28  # No more bytes are recorded for one piece of input, lest the disk fill up.
_FILE = "Maude was given a file, whose commands we do not see; send them on standard input"
_CHUNK = 2**16
_GRACE = 200  # When the client has gone, Maude has this many milliseconds for its last words.


class _Record:
    def __init__(self, log: str, folder: str) -> None:
        self._log, self._is_open, self._unasked, number = log, True, 0, os.getpid()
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
        self._unasked = self._unasked + len(data) if file == self.output else 0
        if self._unasked > _MOST_UNASKED:
            self.end("Maude floods its output", is_urgent=True)
        try:
            _write(file, data * self._is_open)
        except OSError as error:
            self.end(f"the dialogue could not be recorded: {error.strerror}")

    def end(self, cause: str, *, is_urgent: bool = False) -> None:
        """An urgent cause goes into the log too, since the client may now wait for ever."""
        was_open, self._is_open = self._is_open, False
        try:
            if was_open:
                _append(f"{self._stem}.end", cause)
            if was_open and is_urgent:
                _append(self._log, f"{os.path.basename(self._stem)} {cause}")
        except OSError:  # The disk is full. An empty NAME.end says enough.
            pass


def environment() -> dict[str, str]:
    """The environment as this process got it. Under the C locale, Python has changed its own."""
    try:
        with open("/proc/self/environ", "rb") as file:
            entries = [entry.partition("=") for entry in os.fsdecode(file.read()).split("\0")]
    except OSError:
        return dict(os.environ)
    return {name: value for name, _, value in entries if name}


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


def _start(record: _Record, spool: str, command: tuple[str, ...], pipes: tuple[int, int]) -> int:
    path = os.pathsep.join(p for p in os.get_exec_path() if os.path.dirname(p) != spool)
    variables, ignored = environment() | {"PATH": path}, [signal.SIGPIPE, signal.SIGXFSZ]
    try:
        if not all(word.startswith("-") for word in command[1:]):
            record.end(_FILE)
            for number in ignored:
                signal.signal(number, signal.SIG_DFL)
            os.execve(command[0], command, variables)
        actions = [(os.POSIX_SPAWN_DUP2, pipe, file) for file, pipe in enumerate(pipes)]
        return os.posix_spawn(
            command[0], command, variables | {MARK: spool}, file_actions=actions, setsigdef=ignored
        )
    except OSError as error:
        record.end(f"Maude could not be started: {error.strerror}", is_urgent=True)
        sys.exit(126)


def _end_like(status: int) -> None:
    """The client must see the same end as without us."""
    if status < 0:
        if -status != signal.SIGKILL:
            signal.signal(-status, signal.SIG_DFL)
        os.kill(os.getpid(), -status)
    os._exit(status)


def main(log: str, folder: str, *command: str) -> None:
    record = _Record(log, folder)
    (its_input, to_maude), (from_maude, its_output) = os.pipe(), os.pipe()
    maude = _start(record, os.path.dirname(log), command, (its_input, its_output))
    os.close(its_input)
    os.close(its_output)
    _guard(maude, [to_maude, from_maude])

    def interrupt(*_: object) -> None:
        record.end("Maude was interrupted")  # It would now print replies that are cut short.
        os.kill(maude, signal.SIGINT)

    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, interrupt)
    _thread.start_new_thread(_pass_input, (record, to_maude))
    if (last := _pass_output(record, from_maude)) is None:
        return _end_like(-signal.SIGPIPE)
    if (status := os.waitstatus_to_exitcode(os.waitpid(maude, 0)[1])) < 0:
        name = signal.strsignal(-status)
        record.end(f"Maude was ended by signal {-status} ({name})", is_urgent=True)
    elif status:
        record.end(f"Maude failed, with status {status}", is_urgent=True)
    elif not last.rstrip().endswith(b"Bye."):
        record.end(QUIET_END)
    return _end_like(status)
