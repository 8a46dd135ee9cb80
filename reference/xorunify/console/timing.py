"""The option `--timeout`, and the line that shows how far the work on a problem has come."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import TypeAlias, TypeVar

import click

from xorunify.console.terminal import progress
from xorunify_normalize.limits import Budget

_Command = TypeVar("_Command", bound=Callable[..., object])
_Callback: TypeAlias = Callable[[click.Context, click.Parameter, float | None], float | None]


def seconds(text: str) -> float:
    if not (number := float(text)) > 0:  # Unlike `<= 0`, this refuses NaN too.
        raise ValueError(f"{text} is not a positive number of seconds")
    return number


def timeout_option(help: str, callback: _Callback | None = None) -> Callable[[_Command], _Command]:
    return click.option("--timeout", type=seconds, callback=callback, metavar="S", help=help)


def working_on(name: str | None, budget: Budget) -> AbstractContextManager[None]:
    prefix = "" if name is None else f"{name}: "
    return progress(
        lambda: f"{prefix}{budget.phase}, {budget.steps:,} steps, {budget.found:,} found"
    )
