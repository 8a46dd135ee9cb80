"""The command `xorunify solve`."""

import json
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice

import click

from xorunify.cli import common
from xorunify.combination.optimized import OPTIMIZATIONS, Optimization
from xorunify.console import answering
from xorunify.console.answering import Options, Result
from xorunify.console.files import require_writable
from xorunify.console.terminal import Status, say
from xorunify.model import output
from xorunify.model.problem import Problem
from xorunify.solving.algorithms import ALGORITHMS, Algorithm, require_known
from xorunify.text.problems import Refused
from xorunify.text.source import Source, read

# This many problems are read before the first is answered. A slip in a file of ordinary size is
# thus reported at once, and a huge file still gives its first answers in a moment.
_READ_AHEAD = 1000


@click.command()
@click.argument("files", nargs=-1, type=common.FILE, metavar="[FILE|-]...")
@click.option("-e", "texts", multiple=True, metavar="TEXT", help="Solve the problem in TEXT.")
@common.theory_options
@common.syntax_option
@click.option(
    "--algorithm",
    type=click.Choice(ALGORITHMS),
    help="The default is guided, which hands a problem beyond the class to narrowing.",
)
@click.option(
    "--without",
    type=click.Choice(OPTIMIZATIONS),
    multiple=True,
    help="Switch off an optimization. Implies --algorithm optimized.",
)
@click.option("--no-minimize", is_flag=True, help="Keep unifiers that are instances of others.")
@click.option("--no-verify", is_flag=True, help="Do not confirm each unifier or normal form.")
@common.timeout_option
@click.option(
    "--max-unifiers", type=click.IntRange(min=1), metavar="N", help="Stop a search after N."
)
@common.json_option
@click.option("--explain", is_flag=True, help="Show how the search went.")
@click.option(
    "--proof", type=common.FILE, metavar="FILE", help="Write a proof of completeness to FILE."
)
@click.option(
    "--graph", type=common.FILE, metavar="FILE", help="Write the search tree to FILE, for Graphviz."
)
def solve(
    files: Sequence[str],
    texts: Sequence[str],
    use: Sequence[str],
    theory_files: Sequence[str],
    flags: Sequence[str],
    syntax: str | None,
    algorithm: Algorithm | None,
    without: Sequence[Optimization],
    no_minimize: bool,
    no_verify: bool,
    timeout: float | None,
    max_unifiers: int | None,
    as_json: bool,
    explain: bool,
    proof: str | None,
    graph: str | None,
) -> Status:
    """Print a complete set of unifiers for each problem.

    A name that starts with an upper-case letter or _ is a variable, and any other is a constant or
    a symbol. `vars x y` and `consts A B` override that.

    \b
    Example: xorunify solve -e 'f(X) + f(Y) =? f(a) + f(b)'
    """
    options = Options(
        algorithm=algorithm or ("optimized" if without else "guided"),
        without=without,
        minimize=not no_minimize,
        verify=not no_verify,
        timeout=timeout,
        most=max_unifiers,
        explain=explain,
        as_json=as_json,
        proof_file=proof,
        graph_file=graph,
    )
    _require_feasible(options)
    if not files and not texts:
        files = _standard_input()
    outputs = {"--proof": proof, "--graph": graph}
    require_writable(outputs, [*files, *theory_files])
    names = [*files, *(["-e"] if texts else [])]
    if common.is_maude(syntax, names, {"--use": use, "--theory": theory_files, "-D": flags}):
        from xorunify.maude import solving  # Slow to load, and rarely needed.

        return solving.solve(_sources(files, texts), options)
    reader = common.Reader.of(use, theory_files, flags, timeout, syntax)
    require_writable(outputs, reader.included)
    problems = chain.from_iterable(map(reader.problems, _sources(files, texts)))
    options = replace(options, no_verify="--no-verify")
    return _answer_each(chain(list(islice(problems, _READ_AHEAD)), problems), options)


def _require_feasible(options: Options) -> None:
    require_known(options.algorithm, options.without)
    for kind, path in {"proofs": options.proof_file, "graphs": options.graph_file}.items():
        if path is not None and options.algorithm != "guided":
            raise click.UsageError(f"only --algorithm guided gives {kind}")


def _standard_input() -> list[str]:
    if sys.stdin is None or sys.stdin.isatty():
        raise click.UsageError("give a problem file, - for standard input, or -e TEXT")
    return ["-"]


def _sources(files: Sequence[str], texts: Sequence[str]) -> list[Source]:
    return [*map(read, files), *(Source(text, "<-e>") for text in texts)]


def _answer_each(problems: Iterator[Problem | Refused], options: Options) -> Status:
    with answering.Outputs(options) as outputs:
        for number, (problem, result) in enumerate(answering.answers(problems, options)):
            warnings = common.warned(problem) if isinstance(problem, Problem) else {}
            if options.as_json:
                say([json.dumps({**_fields(problem, result, options), **warnings})])
            else:
                say([*([""] if number else []), *_lines(problem, result, options)])
            outputs.add(problem.name, result)
    return outputs.status


def _lines(problem: Problem | Refused, result: Result, options: Options) -> list[str]:
    """Whatever is not part of the answer becomes a comment, so that `check` can read the output."""
    lines = output.heading(problem) if isinstance(problem, Problem) else output.title(problem.name)
    lines += [f"# {line}" for line in result.explanation]
    if isinstance(problem, Problem):
        lines += output.unifier_lines(problem, result.unifiers)
    if not result.unifiers and result.limit is None:
        return [*lines, "no unifier", *[f"# found {output.BY_NARROWING}"] * result.is_narrowed]
    return [*lines, f"# {answering.summary(result, options)}"]


def _fields(problem: Problem | Refused, result: Result, options: Options) -> dict[str, object]:
    fields: dict[str, object] = {"name": problem.name, "variables": []}
    if isinstance(problem, Problem):
        fields["variables"] = output.variable_names(problem)
        fields |= output.unifier_fields(problem, result.unifiers)
    fields.setdefault("unifiers", [])
    fields["complete"] = result.limit is None
    fields |= answering.basis_fields(result, options)
    if result.limit:
        fields |= {"limit": result.limit, "found": result.found}
    if options.explain:
        fields["explanation"] = result.explanation
    return fields
