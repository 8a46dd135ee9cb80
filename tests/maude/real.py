"""Runs the real Maude, through its bindings, in a process of its own."""

import json
import subprocess
import sys

from tests.support import PATIENCE

_LONGEST_WAIT = 2**31 // 1000  # Seconds. `poll` takes no more.
# Maude cannot be interrupted, and some small problems take it hours. So each text gets a fork.
_CHILD = """
import ctypes, json, os, signal, sys, tempfile
from pathlib import Path
import maude

maude.init(advise=False)
maude.input("set show timing off .")  # Its own timers would replace ours.
seconds, texts, wrapped = json.load(sys.stdin)
if wrapped:  # The program does this as it starts, but the bindings have no call for it.
    library = ctypes.CDLL(next(Path(maude.__file__).parent.glob("libmaude.*")))
    manager = ctypes.c_char.in_dll(library, "ioManager")
    library._ZN10IO_Manager11setAutoWrapEb(ctypes.byref(manager), True)
replies = []
for text in texts:
    with tempfile.TemporaryFile() as output, tempfile.NamedTemporaryFile("w") as file:
        file.write(text)
        file.flush()
        if not (child := os.fork()):
            os.dup2(output.fileno(), 1)
            os.dup2(output.fileno(), 2)
            signal.setitimer(signal.ITIMER_PROF, seconds)
            maude.load(file.name)
            os._exit(0)
        status = os.waitpid(child, 0)[1]
        output.seek(0)
        replies.append(None if status else output.read().decode())
print(json.dumps(replies))
"""


def transcripts(texts, seconds=PATIENCE, *, wrapped=False):
    """What Maude prints for each file, warnings too, or None if it needs more processor time.

    With `wrapped`, it breaks its lines at 80 columns, as the program `maude` does.
    """
    done = subprocess.run(
        [sys.executable, "-c", _CHILD],
        input=json.dumps([seconds, texts, wrapped]),
        capture_output=True,
        encoding="utf-8",
        timeout=min(PATIENCE + 10 * seconds * len(texts), _LONGEST_WAIT),
        check=True,
    )
    return json.loads(done.stdout)
