"""`solve` and `check` on Maude's notation, from texts to JSON objects."""

import json
import tempfile
from pathlib import Path

from tests.commands import xorunify

XOR = """fmod XOR is
  sorts Name Msg .
  subsort Name < Msg .
  ops a b c : -> Name .
  op 0 : -> Msg .
  op _+_ : Msg Msg -> Msg [assoc comm] .
  op f : Msg -> Msg .
  op <_,_> : Msg Msg -> Msg .
  vars X Y Z : Msg .
  eq X + 0 = X [variant] .
  eq X + X = 0 [variant] .
  eq X + X + Y = Y [variant] .
endfm
"""


def xor_with(statements):
    return XOR.replace("endfm", f"  {statements}\nendfm")


def run(command, text, transcript=None, *options):
    with tempfile.TemporaryDirectory() as folder:
        files = {"in.maude": text} | ({} if transcript is None else {"out.txt": transcript})
        for name, content in files.items():
            Path(folder, name).write_bytes(content if type(content) is bytes else content.encode())
        return xorunify(command, *files, *options, cwd=folder)


def _objects(done):
    assert done.returncode != 4, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def solved(text, *options):
    return _objects(run("solve", text, None, "--json", *options))


def checked(text, transcript, *options):
    return _objects(run("check", text, transcript, "--json", *options))
