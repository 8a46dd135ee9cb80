"""The declarations of a whole model, under some flags and with the files that it includes."""

import os
import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from xorunify.text.excerpts import Excerpt, Excerpts
from xorunify.text.source import Source, printable, read_file
from xorunify.text.tamarin.spthy.conditionals import condition, skip_branch
from xorunify.text.tamarin.spthy.items import DECLARATIONS, STRING, Items
from xorunify.text.tamarin.spthy.scanner import Scanner
from xorunify_normalize.errors import LimitError
from xorunify_normalize.limits import MAX_BYTES, TOO_LARGE, Tick, unlimited

MAX_INCLUDE_DEPTH = 50
MAX_INCLUDES = 10_000  # A few small files that include each other twice would never end.
_PATH = re.compile(r'"([^"\n\0]+)"')
_PASTE = "Paste any declarations that it holds above the terms"


class Model(NamedTuple):
    """`declarations` has one declaration on each line. `included` has the paths that were read."""

    declarations: Source
    warnings: tuple[str, ...] = ()
    included: tuple[str, ...] = ()


def is_model(source: Source) -> bool:
    """Whether the source starts with `theory NAME begin`, as no text in our notations can."""
    scanner = Scanner(source, unlimited)
    if not (scanner.takes("theory") and scanner.at_word()):
        return False
    scanner.advance()
    return scanner.token in ("begin", "configuration")


def model_in(source: Source, flags: Collection[str], tick: Tick) -> Model:
    """The declarations that Tamarin reads when it is given these flags."""
    scanner = Scanner(source, tick)
    scanner.require("theory")
    scanner.word()
    if scanner.takes("configuration"):
        scanner.require(":")
        scanner.verbatim(STRING, "a string that is closed")
    scanner.require("begin")
    reader = _ModelReader(scanner, flags)
    reader.read_up_to("end")  # Tamarin ignores what follows.
    declarations = Excerpts(source, reader.declarations)
    return Model(declarations, tuple(dict.fromkeys(reader.warnings)), tuple(reader.included))


@dataclass
class _Conditional:
    """An `#ifdef` that is open. It is in doubt if the user has set none of its flags."""

    scanner: Scanner
    at: int
    in_doubt: bool
    has_else: bool = False


class _ModelReader:
    def __init__(self, scanner: Scanner, flags: Collection[str]) -> None:
        self.declarations: list[Excerpt] = []
        self.warnings: list[str] = []
        self.included: list[str] = []
        self._items = Items(scanner)
        self._given, self._flags = frozenset(flags), set(flags)
        self._conditionals: list[_Conditional] = []
        # The files that are being read, each with the number of flags that were set at its start.
        path = scanner.source.path
        self._open_files = [(os.path.realpath(path), len(self._flags))] if path else []
        self._size = len(scanner.source.text)

    def read_up_to(self, last: str) -> None:
        """Reads the items of one file. An included file ends with the empty token."""
        scanner, outer = self._items.scanner, len(self._conditionals)
        while scanner.token and scanner.token != last:
            if scanner.token == "#ifdef":
                self._ifdef(scanner)
            elif scanner.token in ("#else", "#endif"):
                if len(self._conditionals) == outer:
                    raise scanner.source.error(
                        scanner.start, f"this `{scanner.token}` has no `#ifdef`"
                    )
                self._end_branch(scanner, was_taken=True)
            elif scanner.takes("#define"):
                self._flags.add(scanner.word("a flag"))
            elif scanner.token == "#include":
                self._include(scanner)
            else:
                self._item(scanner)
        if len(self._conditionals) > outer:
            raise scanner.source.error(self._conditionals[-1].at, "this `#ifdef` is not closed")
        if scanner.token != last:
            raise scanner.source.error(
                scanner.passed, "the model has no `end`", "it may be cut off"
            )

    def _item(self, scanner: Scanner) -> None:
        keyword, start = scanner.token, scanner.start
        self._items.item()
        if keyword in DECLARATIONS:
            self.declarations.append(
                Excerpt(scanner.source, start, f"{scanner.line_since(start)};\n")
            )
            self._depends_on_flags()
        scanner.takes(",")

    def _ifdef(self, scanner: Scanner) -> None:
        at = scanner.start
        scanner.advance()
        holds, named = condition(scanner, self._flags)
        self._conditionals.append(_Conditional(scanner, at, self._given.isdisjoint(named)))
        if not holds:
            self._skip_branch(scanner)

    def _skip_branch(self, scanner: Scanner) -> None:
        if skip_branch(scanner):
            self._depends_on_flags()
        if scanner.token:
            self._end_branch(scanner, was_taken=False)

    def _end_branch(self, scanner: Scanner, *, was_taken: bool) -> None:
        if scanner.takes("#endif"):
            self._conditionals.pop()
            return
        if self._conditionals[-1].has_else:
            raise scanner.unexpected("`#endif`")
        self._conditionals[-1].has_else = True
        scanner.advance()
        if was_taken:
            self._skip_branch(scanner)

    def _depends_on_flags(self) -> None:
        for conditional in self._conditionals:
            if conditional.in_doubt:
                conditional.in_doubt = False  # One warning is enough.
                self.warnings.append(
                    f"{conditional.scanner.source.place(conditional.at)}: this #ifdef could change "
                    "the theory. None of its flags was given: set one with -D NAME, or with "
                    "`flags` in Python"
                )

    def _include(self, scanner: Scanner) -> None:
        at = scanner.start
        scanner.advance()
        name = scanner.verbatim(_PATH, "a path in quotes")[1]
        found = _included_file(scanner.source, name)
        if isinstance(found, str):
            place = scanner.source.place(at)
            cause = f"this #include is not read, and could change the theory: {found}"
            self.warnings.append(f"{place}: {cause}. {_PASTE}")
            return
        self._enter(found, scanner.source, at)
        self._items.scanner = Scanner(found, scanner.tick)
        self.read_up_to("")
        self._items.scanner = scanner
        self._open_files.pop()

    def _enter(self, file: Source, including: Source, at: int) -> None:
        """A file may include itself under a guard. With no new flag, it would do so for ever."""
        assert file.path is not None
        state = os.path.realpath(file.path), len(self._flags)
        if state in self._open_files:
            cycle = [path for path, _ in self._open_files[self._open_files.index(state) :]]
            names = " -> ".join(printable(os.path.basename(path)) for path in [*cycle, state[0]])
            raise including.error(at, f"this #include closes a cycle: {names}")
        self._open_files.append(state)
        self.included.append(file.path)
        self._size += len(file.text)
        if len(self._open_files) - 1 > MAX_INCLUDE_DEPTH:
            cause = f"files are included deeper than the limit of {MAX_INCLUDE_DEPTH}"
        elif len(self.included) > MAX_INCLUDES:
            cause = f"more than the limit of {MAX_INCLUDES:,} inclusions"
        elif self._size > MAX_BYTES:
            cause = f"with its included files, the model is {TOO_LARGE}"
        else:
            return
        raise LimitError(f"{including.place(at)}: {cause}")


def _included_file(including: Source, name: str) -> Source | str:
    """The file, or else why it cannot be had. Its name starts from the including file's folder."""
    if including.path is None:
        return "the model was given as text, and not as a file"
    path = os.path.join(os.path.dirname(including.path), name)
    # A pipe or a device could keep us waiting for ever.
    if os.path.exists(path) and not os.path.isfile(path):
        return f"{printable(path)} is not a regular file"
    try:
        return read_file(path)
    except OSError as error:
        return f"{printable(path)} cannot be read ({error.strerror})"
