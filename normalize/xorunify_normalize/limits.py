"""Limits on size and time."""

import math
import time
from collections.abc import Callable
from typing import TypeAlias

from xorunify_normalize.errors import InputError, LimitError

MAX_BYTES = 16 * 2**20
MAX_NESTING = 10_000
MAX_NODES = 200_000
# Normal forms do not share the tails of sums, so n equations Xi = Xi-1 + ai hold n²/2 summands.
# Without this bound, input within the three above could exhaust memory.
MAX_SUMMANDS = 10_000_000
# Powers do not share their factors either: n equations Xi = Xi-1^ai hold n²/2, and so do the powers
# on the way to g^a1^...^an.
# The copies of a factor in one power cost no memory, and have a wider limit.
MAX_FACTORS = 2_000_000
MAX_FACTORS_WITH_COPIES = 10_000_000
# The factors of powers that are built as terms. Each is a node, which costs far more than a member
# of a multiset.
MAX_POWERS = 1_000_000
# The elements of multisets and the factors of products, which are not shared either. The e-graph
# counts every copy of one, and the direct normalizer counts them all as one.
MAX_ELEMENTS = 10_000_000
# n equations Xi = Xi-1 ++ Xi-1 make 2^n copies. This bounds the integer that counts them.
MAX_COPIES = 2**62
# The minimal solutions of equations between multisets, and the vectors on the way to them.
MAX_PARTS = 500_000
# A small problem with multisets can have billions of unifiers. This bounds the memory that a
# search holds for them, in machine words.
MAX_HELD = 25_000_000
# A sum of five variables has over 30,000 variants, and one of six has two million.
MAX_VARIANTS = 100_000
# Variants are computed by recursion. The free symbols at the top of a term do not count here.
MAX_VARIANT_NESTING = 150
# Rules beyond the class may loop. This bounds the steps to one normal form.
MAX_REWRITES = 100_000
# A thread keeps e-graphs for this many theories, at a few MB each. Beyond that, they are rebuilt.
MAX_ENGINES = 32

TOO_LARGE = f"larger than the limit of {MAX_BYTES // 2**20} MB"
TOO_DEEP = f"nested deeper than the limit of {MAX_NESTING:,}"
TOO_MANY_NODES = f"more than the limit of {MAX_NODES:,} nodes"

# Long loops call a Tick between small steps. It stops the work by raising.
Tick: TypeAlias = Callable[[], None]


def unlimited() -> None:
    """The Tick that never stops anything."""


def rationed(tick: Tick, steps: int) -> Tick:
    """A Tick that also stops the work after that many steps, and so at one place on any machine."""
    remaining = iter(range(steps))

    def counting() -> None:
        tick()
        if next(remaining, None) is None:
            raise LimitError(f"the work exceeds the limit of {steps:,} steps")

    return counting


def require_few_summands(count: int) -> None:
    if count > MAX_SUMMANDS:
        raise LimitError(f"the sums, written out, exceed the limit of {MAX_SUMMANDS:,} summands")


# The next two take their limit as an argument, so that a test can lower it for just one caller.
def require_few_factors(count: int, most: int) -> None:
    if count > most:
        raise LimitError(f"the powers, written out, exceed the limit of {most:,} factors")


def require_few_powers(count: int, most: int) -> None:
    if count > most:
        raise LimitError(f"the powers, as terms, exceed the limit of {most:,} factors")


def require_few_elements(count: int) -> None:
    if count > MAX_ELEMENTS:
        raise LimitError(
            f"the multisets, written out, exceed the limit of {MAX_ELEMENTS:,} elements"
        )


def require_small_products(count: int) -> None:
    if count > MAX_ELEMENTS:
        raise LimitError(f"the products, written out, exceed the limit of {MAX_ELEMENTS:,} factors")


def require_countable(copies: int) -> None:
    if copies > MAX_COPIES:
        raise LimitError("a multiset or a product, written out, exceeds the limit of 2^62 members")


def require_few_parts(count: int) -> None:
    if count > MAX_PARTS:
        raise LimitError(
            f"the ways for multisets to share an element exceed the limit of {MAX_PARTS:,}"
        )


def require_few_variants(count: int) -> None:
    if count > MAX_VARIANTS:
        raise LimitError(f"the candidates for variants exceed the limit of {MAX_VARIANTS:,}")


class Budget:
    """The time allowed for one question, and how far the work has come."""

    __slots__ = ("_deadline", "_seconds", "found", "phase", "steps")

    def __init__(self, seconds: float | None = None) -> None:
        if seconds is not None and not (isinstance(seconds, int | float) and seconds >= 0):
            raise InputError(f"timeout must be a number of seconds, or None, not {seconds!r}")
        self._seconds = seconds
        self.renew()
        self.phase = "reading"
        self.steps = 0
        self.found = 0

    def renew(self) -> None:
        """Allows the whole time again."""
        self._deadline = math.inf if self._seconds is None else time.monotonic() + self._seconds

    def tick(self) -> None:
        self.steps += 1
        if self._seconds is not None and time.monotonic() >= self._deadline:
            raise LimitError(f"the time limit of {self._seconds:g} s ran out while {self.phase}")
