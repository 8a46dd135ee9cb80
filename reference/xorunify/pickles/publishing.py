"""Makes a package the home of its public names, so that pickles name no private module."""

import sys
from types import FunctionType
from typing import get_type_hints

from xorunify.pickles import old_names


def publish(package: str) -> None:
    """To be called at the end of the package's `__init__`, when `__all__` is complete."""
    module = sys.modules[package]
    public = {name: getattr(module, name) for name in module.__all__}
    for value in public.values():
        if isinstance(value, type):
            # Annotations are looked up in a class's module, which will no longer know their names.
            hints = get_type_hints(value)
            value.__annotations__ = {name: hints[name] for name in value.__annotations__}
        if isinstance(value, type | FunctionType):
            value.__module__ = package
    old_names.supply_names(package, public)
