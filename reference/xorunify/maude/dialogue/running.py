"""Runs a command with a tee named `maude` in front on its PATH, and leaves no process behind."""

import os
import shlex
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from xorunify.console.terminal import warn
from xorunify.maude.dialogue.recordings import Recording
from xorunify.text.source import printable
from xorunify_normalize.errors import InputError
from xorunify_start import tee

PAUSE = 0.05  # Seconds between two looks at the command and its tees.
# Tamarin uses every core, so while the command runs, judging takes only this share of one.
_SHARE = 0.01
_PATIENCE = 2.0  # Seconds that a process gets to end, before it is sent a harsher signal.
_LINGERING = 5.0  # Seconds that a child may outlive the command.
# The real Maude reads no input with these options, so the tee must not take any.
_LAUNCHER = """#!/bin/sh
case " $* " in *" --version "* | *" --help "*) PATH={path} exec {maude} "$@" ;; esac
exec {tee} {maude} "$@"
"""
# A script would be compiled at each start. A module has its bytecode cached.
_TEE = "import sys; sys.path.append(sys.argv[1]); import tee; tee.main(*sys.argv[2:])"


class Run:
    """`spool` is an empty temporary folder, and `folder` gets the dialogues."""

    def __init__(self, command: Sequence[str], maude: str, spool: Path, folder: Path) -> None:
        self._spool, self._folder = spool, folder
        self._started: list[Recording] = []  # Those that `new_recordings` has not yet returned.
        self._growing: list[Recording] = []
        self._logged = 0
        self.was_outlived = False
        path = f"{self._install(maude)}{os.pathsep}{os.pathsep.join(os.get_exec_path())}"
        try:
            self._process = subprocess.Popen(
                command, env=tee.environment() | {"PATH": path}, close_fds=False
            )
        except OSError as error:
            raise InputError(f"{printable(command[0])}: cannot be run: {error.strerror}") from None
        self._since, self._spent = time.monotonic(), time.process_time()
        self._ended: float | None = None

    def _install(self, maude: str) -> Path:
        if os.pathsep in str(self._spool):
            raise InputError(f"TMPDIR holds a `{os.pathsep}`, so it cannot be put on PATH")
        (log := self._spool / "log").touch()
        (launcher := self._spool / "bin" / "maude").parent.mkdir()
        words = [
            sys.executable,
            "-ISc",
            _TEE,
            str(Path(tee.__file__).parent),
            str(log),
            str(self._folder),
        ]
        path = shlex.quote(os.pathsep.join(os.get_exec_path()))
        script = _LAUNCHER.format(path=path, maude=shlex.quote(maude), tee=shlex.join(words))
        launcher.write_bytes(os.fsencode(script))
        launcher.chmod(0o700)
        return launcher.parent

    @property
    def status(self) -> int | None:
        return self._process.poll()

    def new_recordings(self) -> list[Recording]:
        self._read_log()
        started, self._started = self._started, []
        return started

    def _read_log(self) -> None:
        with (self._spool / "log").open("rb") as log:
            log.seek(self._logged)
            lines = [line for line in log if line.endswith(b"\n")]
        self._logged += sum(map(len, lines))
        for line in lines:
            name, _, cause = line.decode().strip().partition(" ")
            if not cause:
                self._started.append(Recording(self._folder, name, is_live=True))
                self._growing.append(self._started[-1])
            elif self.status is None:
                warn(f"xorunify audit: {cause}. If the command now hangs, press Ctrl-C.")

    def is_over(self) -> bool:
        """Whether the command has ended, with its tees and all children that could start one."""
        is_running = self.status is None
        children = not is_running and (self._children() or self._children(after=PAUSE))
        self._read_log()
        self._growing = [recording for recording in self._growing if recording.is_growing()]
        if not is_running and (children or self._growing):
            self._ended = self._ended or time.monotonic()
            if time.monotonic() - self._ended > _LINGERING:
                self.was_outlived = True
                self.stop()
        return not (is_running or children or self._growing)

    def _children(self, after: float = 0) -> set[int]:
        """A process hides its environment while it calls `exec`, so one look could miss it."""
        time.sleep(after)
        return self._marked(str(self._spool)) - self._marked(f"{tee.MARK}={self._spool}")

    def give_way(self) -> None:
        """Waits until judging may take time again."""
        while self._process.returncode is None and (
            time.process_time() - self._spent > _SHARE * (time.monotonic() - self._since)
        ):
            time.sleep(PAUSE)
            self._read_log()
            self._process.poll()

    def stop(self, first: int = signal.SIGTERM) -> None:
        """Ends the command and all that it started, with ever harsher signals."""
        # The terminal has sent Ctrl-C to them too, and many programs take a second as an order to
        # skip their cleaning up. The signal 0 has no effect.
        is_sent = first == signal.SIGINT and _is_in_foreground()
        for number in dict.fromkeys([0 if is_sent else first, signal.SIGTERM, signal.SIGKILL]):
            deadline, processes = time.monotonic() + _PATIENCE, self._marked(str(self._spool))
            for process in processes:
                with suppress(OSError):
                    os.kill(process, number)
            while processes and time.monotonic() < deadline:
                time.sleep(PAUSE)
                processes = self._marked(str(self._spool))
            if not processes:
                return

    def close(self) -> None:
        self.stop()
        self._process.wait()

    def _marked(self, mark: str) -> set[int]:
        """The command, and on Linux each process that has the mark in its environment."""
        found = {self._process.pid} if self.status is None else set()
        for path in Path("/proc").glob("[0-9]*/environ"):
            with suppress(OSError):
                found |= (
                    {int(path.parent.name)} if os.fsencode(mark) in path.read_bytes() else set()
                )
        return found


def _is_in_foreground() -> bool:
    with suppress(OSError), open("/dev/tty", "rb") as terminal:
        return os.tcgetpgrp(terminal.fileno()) == os.getpgrp()
    return False


def real_maude(given: str | None) -> str:
    if (found := shutil.which(given or "maude")) is not None:
        return os.path.abspath(found)
    if given is not None:
        raise InputError(f"--maude {printable(given)}: there is no such program")
    raise InputError("there is no `maude` on PATH\nhint: name the program with --maude")
