"""Reads the value of `--timeout`, and shows how far the work on a problem has come."""

from contextlib import AbstractContextManager

from xorunify.console.terminal import progress
from xorunify_normalize.limits import Budget


def seconds(text: str) -> float:
    if not (number := float(text)) > 0:  # Unlike `<= 0`, this refuses NaN too.
        raise ValueError(f"{text} is not a positive number of seconds")
    return number


def working_on(name: str | None, budget: Budget) -> AbstractContextManager[None]:
    prefix = "" if name is None else f"{name}: "
    return progress(
        lambda: f"{prefix}{budget.phase}, {budget.steps:,} steps, {budget.found:,} found"
    )
