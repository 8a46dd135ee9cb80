"""`solve` and `check` on Maude's notation, from texts to JSON objects."""

import json
import tempfile
from pathlib import Path
from unittest import mock

from tests.commands import xorunify
from xorunify.maude.meaning.questions import Question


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


def unifiers(text, *options):
    (answer,) = solved(text, *options)
    assert answer["complete"], answer
    return sorted(answer["unifiers"], key=str)


def summary(verdict):
    return verdict["status"], verdict["sound"], verdict["complete"]


def in_the_class_alone():
    """Within this context, a command that leaves the class is refused with the cause of that."""

    def refuse(question, *_):
        raise question.beyond

    return mock.patch.object(Question, "_beyond_the_class", refuse)
