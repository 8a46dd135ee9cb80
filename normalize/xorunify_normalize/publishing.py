"""Pickle stores a class or a function as a module and a name, so it must outlive our layout.

Each package calls these functions as it is imported. It gives its public values a public module,
which new pickles then name, and it supplies the private names that older pickles hold.
"""

import sys
from collections.abc import Mapping
from importlib import import_module
from itertools import accumulate
from types import FunctionType, ModuleType
from typing import get_type_hints


def publish(package: str, public: Mapping[str, object], old_homes: Mapping[str, str]) -> None:
    """Makes the package the module of the public classes and functions.

    `old_homes` lists, for each module of an earlier release, the public names that it defined.
    """
    for value in public.values():
        if isinstance(value, type):
            # Annotations are looked up in a class's module, which will no longer know their names.
            hints = get_type_hints(value)
            value.__annotations__ = {name: hints[name] for name in value.__annotations__}
        if isinstance(value, type | FunctionType):
            value.__module__ = package
    for path, names in old_homes.items():
        supply(path, **{name: public[name] for name in names.split()})


def supply(path: str, /, **values: object) -> None:
    """Gives a module those of the names that it lacks. A module that is gone gets a stand-in."""
    # Pickle imports a module's packages first, and then takes the module from `sys.modules`.
    for prefix in accumulate(path.split("."), "{}.{}".format):
        if prefix not in sys.modules:
            _import_or_invent(prefix)
    for name, value in values.items():
        vars(sys.modules[path]).setdefault(name, value)


def _import_or_invent(path: str) -> None:
    try:
        import_module(path)
    except ModuleNotFoundError as error:
        if error.name != path:
            raise
        sys.modules[path] = ModuleType(path, "What old pickles need of a module that has moved.")
