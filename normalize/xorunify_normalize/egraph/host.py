"""What egglog needs from the process around it."""

import logging
import os
import sys
from contextlib import suppress
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from types import ModuleType
from typing import IO

from xorunify_normalize.errors import LimitError


def load_egglog() -> ModuleType:
    """Loads only egglog's compiled bindings. The whole package takes ten times as long."""
    for name in ("egglog", "egglog_bridge", "egglog_core_relations"):
        if (logger := logging.getLogger(name)).level == logging.NOTSET:
            logger.setLevel(logging.WARNING)
    if "egglog.bindings" in sys.modules:
        return sys.modules["egglog.bindings"]
    package = find_spec("egglog")
    spec = package and PathFinder.find_spec("egglog.bindings", package.submodule_search_locations)
    if not (spec and spec.loader):
        raise ImportError("egglog is not installed")
    bindings = module_from_spec(spec)
    spec.loader.exec_module(bindings)
    sys.modules.pop(spec.name, None)  # So that the host can still import egglog as usual.
    return bindings


class ScratchFile:
    """The file from which egglog's `input` reads rows, ten times faster than a command for each.

    It has no name where the system allows, so that nothing is left behind and TMPDIR may vanish.
    """

    def __init__(self) -> None:
        self._file: IO[bytes] | None = None

    def holding(self, text: str) -> str:
        """Replaces the contents with the text, and returns the path, which is always the same."""
        try:
            file = self._file = self._file or _open()
            file.seek(0)
            file.truncate(file.write(text.encode()))
            file.seek(0)  # Some systems open /dev/fd/N at this position.
        except OSError as error:
            raise LimitError(f"the e-graph needs a temporary file: {error}") from None
        return file.name if isinstance(file.name, str) else f"/dev/fd/{file.fileno()}"

    def __del__(self) -> None:
        if self._file:
            self._file.close()


def _open() -> IO[bytes]:
    if os.path.isdir("/dev/fd") and hasattr(os, "memfd_create"):
        with suppress(OSError):
            return open(os.memfd_create("xorunify"), "wb")
    import tempfile  # This is slow to load, and rarely needed.

    if not os.path.isdir("/dev/fd"):
        return tempfile.NamedTemporaryFile(prefix="xorunify-")
    return tempfile.TemporaryFile(dir=None if os.path.isdir(tempfile.gettempdir()) else "/tmp")
