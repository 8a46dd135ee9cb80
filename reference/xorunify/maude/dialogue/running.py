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
_SHARE = 0.02
_PATIENCE = 1.0  # Seconds that a process gets to end, before it is sent a harsher signal.
_LINGERING = 5.0  # Seconds that a tee may outlive the command.
# The real Maude reads no input with these options, so the tee must not take any.
_LAUNCHER = """#!/bin/sh
case "$1" in --version | --help) PATH={path} exec {maude} "$@" ;; esac
exec {tee} {maude} "$@"
"""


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
                command, env={**os.environ, "PATH": path}, close_fds=False
            )
        except OSError as error:
            raise InputError(f"{printable(command[0])}: cannot be run: {error.strerror}") from None
        self._since, self._spent = time.monotonic(), time.process_time()
        self._ended: float | None = None

    def _install(self, maude: str) -> Path:
        (log := self._spool / "log").touch()
        (launcher := self._spool / "bin" / "maude").parent.mkdir()
        words = [sys.executable, "-IS", tee.__file__, str(log), str(self._folder)]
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
            elif self.status is None and cause != tee.QUIET_END:  # Tamarin now waits for ever.
                warn(f"xorunify audit: {cause}. If the command now hangs, press Ctrl-C.")

    def is_over(self) -> bool:
        """Whether the command and all of its tees have ended."""
        is_running = self.status is None
        self._read_log()
        self._growing = [recording for recording in self._growing if recording.is_growing()]
        if not is_running and self._growing:
            self._ended = self._ended or time.monotonic()
            if time.monotonic() - self._ended > _LINGERING:
                self.was_outlived = True
                self.stop(signal.SIGTERM)
        return not (is_running or self._growing)

    def give_way(self) -> None:
        """Waits until judging may take time again."""
        while self._process.returncode is None and (
            time.process_time() - self._spent > _SHARE * (time.monotonic() - self._since)
        ):
            time.sleep(PAUSE)
            self._read_log()
            self._process.poll()

    def stop(self, first: int) -> None:
        """Ends the command and all that it started. A terminal may have sent `first` already."""
        self._end(os.fsencode(self._spool), [None, first, signal.SIGTERM, signal.SIGKILL])

    def close(self) -> None:
        """After the command's own end, only what is left of a Maude is stopped."""
        if self.status is None:
            self.stop(signal.SIGTERM)
        self._end(os.fsencode(f"{tee.MARK}={self._spool}"), [signal.SIGKILL])
        self._process.wait()

    def _end(self, mark: bytes, signals: Sequence[int | None]) -> None:
        for number in signals:
            for process in self._marked(mark) if number else ():
                with suppress(OSError):
                    os.kill(process, number or 0)
            deadline = time.monotonic() + (_PATIENCE if number else PAUSE)
            while self._marked(mark) and time.monotonic() < deadline:
                time.sleep(PAUSE)

    def _marked(self, mark: bytes) -> set[int]:
        """The command, and on Linux each process that has the mark in its environment."""
        found = {self._process.pid} if self.status is None else set()
        for path in Path("/proc").glob("[0-9]*/environ"):
            with suppress(OSError):
                found |= {int(path.parent.name)} if mark in path.read_bytes() else set()
        return found


def real_maude(given: str | None) -> str:
    if (found := shutil.which(given or "maude")) is not None:
        return os.path.abspath(found)
    if given is not None:
        raise InputError(f"--maude {printable(given)}: there is no such program")
    raise InputError("there is no `maude` on PATH\nhint: name the program with --maude")
