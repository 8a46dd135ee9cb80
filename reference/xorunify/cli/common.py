"""Options and messages that several commands share."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Self, TypeVar

import click

from xorunify.console.terminal import warn
from xorunify.console.timing import seconds
from xorunify.model.problem import Problem
from xorunify.text.notations import SYNTAXES, Context, Syntax
from xorunify.text.problems import Refused, iter_problems, read_terms_in
from xorunify.text.source import Source, read
from xorunify.text.tamarin.spthy.model import Model
from xorunify.text.theories import Preamble, preamble_in
from xorunify_normalize import egraph
from xorunify_normalize.limits import Budget, Tick
from xorunify_normalize.terms.term import ZERO, Term
from xorunify_normalize.theory.named import NAMED
from xorunify_normalize.theory.theory import PLAIN, Theory

_Command = TypeVar("_Command", bound=Callable[..., object])

HELP = {"help_option_names": ["-h", "--help"]}
# Shells complete a parameter of this type. click does not test it: the code that opens it does.
FILE = click.Path(readable=False)


def _warm_up(context: click.Context, option: click.Parameter, limit: float | None) -> float | None:
    """Loads egglog now, so that the time allowed is not spent on that."""
    if limit is not None and not context.resilient_parsing:
        egraph.classes([ZERO], PLAIN)
    return limit


timeout_option = click.option(
    "--timeout",
    type=seconds,
    callback=_warm_up,
    metavar="S",
    help="Give up on a problem after S seconds.",
)
syntax_option = click.option(
    "--syntax",
    type=click.Choice([*SYNTAXES, "maude"]),
    help="The notation of the input. The default is xorunify; maude for FILE.maude; tamarin "
    "under a model as --theory.",
)
json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON object a problem and line."
)
triangular_option = click.option(
    "--triangular", is_flag=True, help="Bindings may refer to each other, as in X = f(Y), Y = a."
)
require_minimal_option = click.option(
    "--require-minimal", is_flag=True, help="Fail if one member is an instance of another."
)
certify_option = click.option(
    "--certify", is_flag=True, help="Pass an answer only once a proof of it has been checked."
)
proof_option = click.option(
    "--proof",
    "proof_file",
    type=FILE,
    metavar="FILE",
    help="Certify, and write the proofs of the right answers to FILE.",
)
flags_option = click.option(
    "-D", "flags", multiple=True, metavar="NAME", help="Set a flag for a Tamarin model's #ifdefs."
)


def theory_options(command: _Command) -> _Command:
    """Gives the command the parameters `use`, `theory_files` and `flags`, for `Reader.of`."""
    named = click.option(
        "--use",
        type=click.Choice(list(NAMED)),
        multiple=True,
        metavar="NAME",
        help=f"Add a named theory: {', '.join(NAMED)}.",
    )
    files = click.option(
        "--theory",
        "theory_files",
        type=FILE,
        multiple=True,
        metavar="FILE",
        help="Add the theory and the declarations in FILE, which may be a whole Tamarin model.",
    )
    return named(files(flags_option(command)))


@dataclass(frozen=True)
class Reader:
    """Reads problems and terms under the options of a command."""

    theory: Theory
    preamble: Preamble | None
    timeout: float | None
    syntax: Syntax

    @classmethod
    def of(
        cls,
        use: Sequence[str],
        theory_files: Sequence[str],
        flags: Sequence[str],
        timeout: float | None,
        syntax: str | None = None,
    ) -> Self:
        if len(theory_files) > 1:
            raise click.UsageError("--theory takes one file; put all declarations in it")
        if flags and not theory_files:
            raise click.UsageError("-D sets a flag of a Tamarin model; give the model to --theory")
        names = [flag.removeprefix("=") for flag in flags]  # Tamarin's users write -D=NAME.
        tick = Budget(timeout).tick
        preamble = preamble_in(read(theory_files[0]), names, tick) if theory_files else None
        is_tamarin = syntax == "tamarin" or (syntax is None and isinstance(preamble, Model))
        return cls(Theory(use), preamble, timeout, "tamarin" if is_tamarin else "xorunify")

    @property
    def included(self) -> Sequence[str]:
        """Lists the files that the model includes. They are inputs, which no output may replace."""
        return self.preamble.included if isinstance(self.preamble, Model) else ()

    def problems(self, source: Source) -> Iterator[Problem | Refused]:
        return iter_problems(
            source, self.timeout, theory=self.theory, syntax=self.syntax, preamble=self.preamble
        )

    def terms(self, texts: Sequence[str], tick: Tick) -> tuple[list[Term], Context]:
        return read_terms_in(texts, self.theory, tick, syntax=self.syntax, preamble=self.preamble)


def is_maude(syntax: str | None, files: Sequence[str], others: Mapping[str, object]) -> bool:
    """Says whether the files are in Maude's notation. If so, it refuses the options in `others`."""
    named = [path.lower().endswith(".maude") for path in files]
    if syntax != "maude" and (syntax is not None or not any(named)):
        return False
    if syntax is None and not all(named):
        raise click.UsageError("Maude files cannot be mixed with others; or give --syntax maude")
    for option, value in others.items():
        if value:
            raise click.UsageError(f"{option} does not apply to Maude's notation")
    return True


def warned(problem: Problem) -> dict[str, list[str]]:
    """Prints the problem's warnings to standard error, and returns them as a field for JSON."""
    warnings = list(problem.warnings)
    for warning in warnings:
        warn(f"warning: {problem.name + ': ' if problem.name else ''}{warning}")
    return {"warnings": warnings} if warnings else {}
