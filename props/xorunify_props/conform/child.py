"""A child process that answers lines with lines. It can neither block the run nor outlive it."""

import os
import selectors
import signal
import struct
import subprocess
import time
from collections.abc import Sequence
from contextlib import suppress
from io import FileIO

from xorunify import InputError
from xorunify.text.source import printable
from xorunify_normalize.limits import MAX_BYTES, TOO_LARGE
from xorunify_props.conform.outcome import Kind

_STARTUP_SECONDS = 2.0  # A new child may take this long to first read, beyond the time limit.
_EXIT_SECONDS = 0.5
_POLL_SECONDS = 0.05
_STDERR_BYTES = 2000
_STDERR_LINES = 12
_CHUNK = 1 << 16


class Misbehaviour(Exception):
    """The child broke the protocol or ran out of time. It must be closed."""

    def __init__(self, kind: Kind, detail: str) -> None:
        super().__init__(detail)
        self.kind = kind


class Child:
    """Runs without a shell, in a process group of its own, so that its children end with it."""

    def __init__(self, command: Sequence[str]) -> None:
        # The reading end stays open here too: it shows whether the child has taken its input.
        self._unread, self._input = os.pipe()
        self._stdin = FileIO(self._input, "w")  # Unlike a descriptor, this may be closed twice.
        try:
            self._process = subprocess.Popen(
                command,
                stdin=self._unread,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                start_new_session=True,
            )
        except OSError as error:
            os.close(self._unread)
            self._stdin.close()
            raise InputError(
                f"cannot run {printable(command[0])}: {error.strerror}\n"
                "hint: the command runs without a shell, so give each word as its own argument"
            ) from None
        assert self._process.stdout is not None
        assert self._process.stderr is not None
        self._pipes = self._process.stdout, self._process.stderr
        self._output, self._errors = (pipe.fileno() for pipe in self._pipes)
        self._selector = selectors.DefaultSelector()
        os.set_blocking(self._input, False)
        for descriptor in self._output, self._errors:
            self._selector.register(descriptor, selectors.EVENT_READ)
        self._starting_until = self._now() + _STARTUP_SECONDS
        self._received = bytearray()
        self._stderr = b""
        self.replied_unasked = False

    def exchange(self, request: bytes, timeout: float) -> bytes:
        """Sends the request, and returns the next non-blank line, or raises Misbehaviour."""
        unsent = memoryview(request)
        self._selector.register(self._input, selectors.EVENT_WRITE)
        deadline = self._now() + timeout
        total = 0
        while (line := self._take_line()) is None:
            if (now := self._now()) < self._starting_until and self._has_unread_input():
                deadline = now + timeout
            if now > deadline:
                raise self._silence(timeout)
            ended = self._process.poll() is not None
            ready = {key.fd for key, _ in self._selector.select(0 if ended else _POLL_SECONDS)}
            if self._input in ready:
                unsent = unsent[os.write(self._input, unsent[:_CHUNK]) :]
                if not unsent:
                    self._selector.unregister(self._input)
            if self._errors in ready:
                self._read_errors()
            if self._output in ready:
                total += self._read_output()
            elif ended:
                raise self._crash()
            if total > MAX_BYTES + len("\r\n"):
                raise Misbehaviour(Kind.FLOOD, f"it flooded its output: the reply is {TOO_LARGE}")
        self.replied_unasked = bool(unsent) or self._has_unread_input()
        if unsent:
            self._selector.unregister(self._input)
        self._starting_until = 0
        return line

    def _now(self) -> float:
        """The clock of this child's time limits, which tests replace."""
        return time.monotonic()

    def _take_line(self) -> bytes | None:
        if self._received[:1].isspace():
            self._received = self._received.lstrip()
        if (end := self._received.find(b"\n")) < 0:
            return None
        line = bytes(self._received[:end])
        del self._received[: end + 1]
        return line.removesuffix(b"\r")

    def _read_output(self) -> int:
        if chunk := os.read(self._output, _CHUNK):
            self._received += chunk
        elif self._received:
            self._received += b"\n"  # A last line counts without its line end.
        else:
            raise self._crash()
        return len(chunk)

    def _read_errors(self) -> None:
        if chunk := os.read(self._errors, _CHUNK):
            self._stderr = (self._stderr + chunk)[-_STDERR_BYTES:]
        else:
            self._selector.unregister(self._errors)

    def _has_unread_input(self) -> bool:
        import fcntl  # Windows lacks these two, and must get as far as our message about it.
        import termios

        (count,) = struct.unpack("i", fcntl.ioctl(self._unread, termios.FIONREAD, bytes(4)))
        return int(count) > 1  # A client that parses a stream may leave the line end.

    def _silence(self, timeout: float) -> Misbehaviour:
        if self._has_unread_input():
            return Misbehaviour(Kind.NOT_READING, f"it did not read its input within {timeout:g} s")
        return Misbehaviour(
            Kind.TIMEOUT,
            f"it hung, or is slow: no reply within {timeout:g} s "
            "(a reply ends with a newline, and must be flushed)",
        )

    def _crash(self) -> Misbehaviour:
        try:
            status = self._process.wait(_EXIT_SECONDS)
        except subprocess.TimeoutExpired:
            return Misbehaviour(Kind.CRASH, "it closed its output without a reply")
        if status < 0:
            cause = signal.strsignal(-status) or "unknown"
            return Misbehaviour(Kind.CRASH, f"it was killed by signal {-status} ({cause})")
        return Misbehaviour(Kind.CRASH, f"it exited with status {status} without a reply")

    def finish(self) -> None:
        """Closes the child's input, and gives it a moment to exit by itself."""
        self._stdin.close()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_EXIT_SECONDS)

    def close(self) -> str:
        """Kills the child and all that it started. Returns the end of its stderr."""
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        os.set_blocking(self._errors, False)
        with suppress(BlockingIOError):
            self._stderr = (self._stderr + os.read(self._errors, 16 * _CHUNK))[-_STDERR_BYTES:]
        self._selector.close()
        self._stdin.close()
        os.close(self._unread)
        for pipe in self._pipes:
            pipe.close()
        return "\n".join(self._stderr.decode(errors="replace").splitlines()[-_STDERR_LINES:])
