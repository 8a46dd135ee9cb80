"""Each stored pickle loads where nothing of ours is imported, and is then pickled by public names.

No package imports one above it, so much depends on which module a pickle names first.
"""

import io
import pickle
import re
import shutil
import sys

import pytest

from tests.pickles.stored import FOLDER, HOMES, REMARKS, STORED, load_public, private_words
from tests.support import ROOT, python

# For each pickle in the file, this prints what it saw of the value, and the value pickled again.
PROGRAM = """
import pickle, sys
with open({file!r}, "rb") as file:
    stored = pickle.load(file)
assert not [name for name in sys.modules if name.startswith("xorunify")]
values = [pickle.loads(data) for data in stored]
seen = [(str(value), repr(value), getattr(value, "__module__", None)) for value in values]
again = [pickle.dumps(value) for value in values]
import xorunify
print(pickle.dumps((seen, again, xorunify.unify.__code__.co_filename)).hex())
"""


def appearance(*texts):
    """An error of a private class is stored as its public one, and a function has an address."""
    return re.sub(r" at 0x\w+", "", " ".join(texts)).replace("RuleError", "InputError")


def assert_loads_anew(stored, folder, source=ROOT, **variables):
    """A new interpreter sees the values that this one does, and pickles them by public names."""
    (file := folder / "stored.pickle").write_bytes(pickle.dumps(stored))
    printed = python(PROGRAM.format(file=str(file)), **variables)
    seen, again, home = pickle.loads(bytes.fromhex(printed))
    assert home.startswith(str(source))
    for data, (text, expression, module), new in zip(stored, seen, again, strict=True):
        here, reloaded = pickle.loads(data), load_public(new)
        assert private_words(new) <= REMARKS
        for value in here, reloaded:
            assert appearance(text, expression) == appearance(str(value), repr(value))
        if hasattr(here, "__qualname__"):
            assert (module, reloaded) == (here.__module__, here)


def first_module(data):
    """The first module of ours that the pickle names."""
    named = []

    class Recorder(pickle.Unpickler):
        def find_class(self, module, name):
            named.append(module)
            return super().find_class(module, name)

    Recorder(io.BytesIO(data)).load()
    return next(module for module in named if module.startswith("xorunify"))


def by_first_module(pickles):
    groups = {}
    for data in dict.fromkeys(pickles):
        groups.setdefault(first_module(data), []).append(data)
    return groups


PRIVATE = {
    **{f"{r} {name}": data for r in ("bc00880", "75410df") for name, data in STORED[r].items()},
    **{name: (FOLDER / f"{name}.pickle").read_bytes() for name in ("moved-1.1", "incomplete-1.1")},
}
PUBLIC = [data for r in ("public-names", "e0d2dd8", "variants") for data in STORED[r].values()]
CALLABLES = by_first_module(data for stored in HOMES.values() for data in stored.values())


@pytest.mark.parametrize("name", PRIVATE)
def test_each_pickle_with_private_names(name, tmp_path):
    assert_loads_anew([PRIVATE[name]], tmp_path)


def test_the_pickles_with_public_names(tmp_path):
    """Those that start with one package can share an interpreter, since it imports all the rest."""
    groups = by_first_module(PUBLIC)
    assert groups.keys() == {"xorunify", "xorunify_props"}
    for stored in groups.values():
        assert_loads_anew(stored, tmp_path)


@pytest.mark.parametrize("module", CALLABLES)
def test_the_public_classes_and_functions_of_each_old_module(module, tmp_path):
    assert_loads_anew(CALLABLES[module], tmp_path)


def test_an_old_term_loads_without_the_packages_above_it():
    code = f"import pickle, sys; pickle.loads({STORED['bc00880']['term']!r}); print(*sys.modules)"
    packages = {name.partition(".")[0] for name in python(code).split() if "xorunify" in name}
    assert packages == {"xorunify_normalize"}


def move_down(source, target):
    """Copies a package with its modules one folder down, and its private classes renamed."""
    shutil.copytree(source, target / "moved", ignore=shutil.ignore_patterns("__pycache__"))
    (target / "moved" / "__init__.py").rename(target / "__init__.py")
    (target / "moved" / "__init__.py").touch()
    for file in target.rglob("*.py"):
        text = file.read_text("utf-8")
        is_record = file.name == "old_names.py"  # Only its imports follow a move.
        start = r"(?<=from )" if is_record else r"\b"
        text = re.sub(rf"{start}(xorunify(?:_normalize|_props)?)\.(?=[a-z])", r"\1.moved.", text)
        text = re.sub(r"from (xorunify_(?:normalize|props)) import", r"from \1.moved import", text)
        if not is_record:
            text = re.sub(r"\b(\w*Signature|Meaning|Word|RuleError|NamingError)\b", r"New\1", text)
        file.write_text(text, "utf-8")


def test_pickles_load_after_every_private_module_has_moved(tmp_path):
    for name in "xorunify", "xorunify_normalize", "xorunify_props":
        move_down(sys.modules[name].__path__[0], tmp_path / name)
    everything = [*PRIVATE.values(), *PUBLIC, *(d for group in CALLABLES.values() for d in group)]
    firsts = "bc00880 term", "75410df theory", "75410df tamarin problem", "75410df rule error"
    for first in firsts:
        stored, source = [PRIVATE[first], *everything], tmp_path / "xorunify" / "moved"
        assert_loads_anew(stored, tmp_path, source, PYTHONPATH=str(tmp_path))
