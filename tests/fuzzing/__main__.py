"""`make fuzz`: coverage-guided fuzzing with atheris. Arguments are passed to libFuzzer."""

import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["xorunify", "xorunify_normalize", "xorunify_props"]):
    from tests.fuzzing.targets import SAMPLES, feed

TARGETS = list(SAMPLES)


def one_input(data):
    if data:
        feed(TARGETS[data[0] % len(TARGETS)], data[1:])


with tempfile.TemporaryDirectory() as corpus:
    for number, samples in enumerate(SAMPLES.values()):
        for i, sample in enumerate(samples):
            Path(corpus, f"{number}-{i}").write_bytes(bytes([number]) + sample.encode())
    atheris.Setup([*sys.argv, corpus], one_input)
    atheris.Fuzz()
