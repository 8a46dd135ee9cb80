"""Starts `xorunify-maude`.

Tamarin first runs its Maude three times only to see that it is there. Those runs end here, before
the library is imported.
"""

import gc
import os
import signal
import sys
from collections.abc import Iterable
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from itertools import chain

from xorunify_start.version import VERSION

_BETWEEN_COLLECTIONS = 100_000  # Objects. We make many, and few of them form cycles.
_HELP = """Usage: xorunify-maude [-interactive] [-batch] [-no-...]

Takes Maude's place for Tamarin: tamarin-prover --prove --with-maude=xorunify-maude model.spthy

It reads modules and commands from standard input, and answers unify, match, reduce, variant unify
and get variants. With -interactive it prints Maude's prompts. The other flags have no effect.
"""


def _read() -> bytes:
    return os.read(0, 2**16)


def _write(text: str) -> None:
    sys.stdout.buffer.write(text.encode(errors="backslashreplace"))
    sys.stdout.buffer.flush()


def _serve(chunks: Iterable[bytes], has_prompts: bool) -> None:
    """Tamarin waits while we load, twice in a run. So the package's `__init__`, which imports the
    whole library, is skipped.
    """
    gc.set_threshold(_BETWEEN_COLLECTIONS)
    if (package := PathFinder.find_spec("xorunify")) is not None:
        sys.modules["xorunify"] = module_from_spec(package)
    from xorunify.maude.dialogue.stand_in import serve

    serve(chunks, _write, has_prompts=has_prompts)


def main() -> None:
    flags = sys.argv[1:]
    if "--version" in flags:
        return _write(f"xorunify {VERSION}\n")
    if "--help" in flags or "-h" in flags:
        return _write(_HELP)
    for flag in flags:
        if flag not in ("-interactive", "-batch") and not flag.startswith("-no-"):
            sys.stderr.write(f"error: {flag!r} is not supported\n\n{_HELP}")
            sys.exit(2)
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    has_prompts = "-interactive" in flags or os.isatty(0)
    try:
        _write("Maude> " * has_prompts)
        if (first := _read()) in (b"", b"quit\n"):
            return _write("Bye.\n")
        _serve(chain([first], iter(_read, b"")), has_prompts)
    except OSError:  # The client has gone.
        os._exit(2)
    os._exit(0)  # Taking the caches apart would keep the client waiting.
