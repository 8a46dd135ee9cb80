"""Handles Ctrl-C while a command is being imported. This module imports nothing of ours."""

import os
import signal
import sys

INTERRUPTED = 130


def end_of_imports() -> None:
    """From now on Ctrl-C raises `KeyboardInterrupt`, so that a command can keep its results."""
    if signal.getsignal(signal.SIGINT) is _exit:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def guard_imports() -> None:
    """Until `end_of_imports`, Ctrl-C ends the process with one word and no traceback."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:  # Our parent may ignore it.
        signal.signal(signal.SIGINT, _exit)


def _exit(*_: object) -> None:
    """Raising an exception would not do, since an import may swallow it or turn it into another."""
    try:
        os.write(2, b"interrupted\n")
    finally:
        os._exit(INTERRUPTED)


# `python -m xorunify` imports the library before it runs `__main__`, with "-m" as its argv[0].
if sys.argv[:1] == ["-m"] and sys.orig_argv[-len(sys.argv)] in ("xorunify", "-mxorunify"):
    guard_imports()
