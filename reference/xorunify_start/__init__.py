"""Starts the commands, so that Ctrl-C gives no traceback while Python is still importing them.

This is a package of its own because importing any module of `xorunify` imports the whole library.
Nothing here is public.
"""

import os
import signal
import sys
from importlib import import_module

INTERRUPTED = 130


def xorunify() -> None:
    _guard_imports()
    import_module("xorunify.cli.main").main()


def conform() -> None:
    _guard_imports()
    import_module("xorunify_props.conform.main").main()


def end_of_imports() -> None:
    """From now on Ctrl-C raises `KeyboardInterrupt`, so that a command can keep its results."""
    if signal.getsignal(signal.SIGINT) is _exit:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _guard_imports() -> None:
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:  # Our parent may ignore it.
        signal.signal(signal.SIGINT, _exit)


def _exit(*_: object) -> None:
    """An exception would not do: an import may swallow it, or turn it into another."""
    try:
        os.write(2, b"interrupted\n")
    finally:
        os._exit(INTERRUPTED)


# `python -m xorunify` imports the library before it runs `__main__`, with "-m" as its argv[0].
if sys.argv[:1] == ["-m"] and sys.orig_argv[-len(sys.argv)] in ("xorunify", "-mxorunify"):
    _guard_imports()
