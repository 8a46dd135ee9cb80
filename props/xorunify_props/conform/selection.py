"""Selects the problems that a run asks: the user's, the named hard cases, and generated ones."""

import random
import re
from collections.abc import Iterator, Sequence
from functools import partial
from importlib.resources import files
from itertools import islice

from xorunify import App, Problem, Rule, Term, Theory, Var, parse_problem, parse_problems
from xorunify.cli import common
from xorunify.model.problem import from_sides, nodes, renamed, sides, signature_of
from xorunify.solving.oracle import Rules
from xorunify.text.problems import accepted, as_problem, iter_problems
from xorunify.text.source import Source, read
from xorunify.text.theories import read_theory
from xorunify_normalize.terms.names import INV, XOR, fresh_names
from xorunify_normalize.terms.substitution import substitute
from xorunify_normalize.terms.term import name_of, variables
from xorunify_normalize.theory.named import MULTISETS
from xorunify_normalize.theory.theory import (
    ac_symbols,
    beyond,
    cause_beyond,
    class_part,
    commutative_symbols,
    has_products,
    variadic_symbols,
)
from xorunify_props.conform.tasks import UNIFIERS, Task
from xorunify_props.generation import Generator, Shape
from xorunify_props.generation.editing import mapped, replaced
from xorunify_props.generation.hard_rules import applied_rules

EXAMPLES = 1000
HEAD = "# Written by xorunify-conform"
GENERATED = "generated-{}"
_STATEMENT = re.compile(r"^[^\S\n]*+(?!#|//|%)\S", re.MULTILINE)
_SORTS = ("fresh", "pub")  # In the hard cases, these stand for a theory's first two sorts.


def from_files(files: Sequence[str], reader: common.Reader, task: Task) -> list[Problem]:
    return posed([p for path in files for p in _problems(read(path), reader)], task)


def known_in(files: Sequence[str], reader: common.Reader, task: Task) -> list[Problem]:
    """A file of known failures may hold none, and so stay in place when the last one is mended."""
    sources = (source for source in map(read, files) if _STATEMENT.search(source.text))
    return posed([p for source in sources for p in _problems(source, reader)], task)


def theory_of(reader: common.Reader) -> Theory:
    return reader.theory | read_theory(reader.preamble) if reader.preamble else reader.theory


def _problems(source: Source, reader: common.Reader) -> list[Problem]:
    """Our own files must give back the very terms, but a model's context would respell powers."""
    if reader.syntax == "tamarin" and source.text.startswith(HEAD):
        theory = theory_of(reader)
        return [as_problem(problem, theory=theory) for problem in accepted(iter_problems(source))]
    return accepted(reader.problems(source))


def posed(problems: Sequence[Problem], task: Task) -> list[Problem]:
    """The user's problems as they are asked. Each has a name."""
    return [
        task.posed(renamed(_as_told(problem), problem.name or f"problem-{number}"))
        for number, problem in enumerate(problems, start=1)
    ]


def _as_told(problem: Problem) -> Problem:
    """The problem as its request states it, without the file's notation or its `let`s.

    The solver sees only the request, so its reply must be read in the request's terms.
    """
    signature = signature_of(problem)
    if signature.syntax != "xorunify":
        return Problem(problem.equations, theory=problem.theory, disequations=problem.disequations)
    has_lets = any(isinstance(entry, Var | App) for entry in signature.entries.values())
    return parse_problem(str(problem)) if has_lets else problem


def provable(theory: Theory, rules: Rules) -> tuple[Theory, list[str]]:
    """The theory to ask problems from, and a warning if proofs leave part of it out."""
    if not (rules.needs_proof and (symbols := ", ".join(beyond(theory)))):
        return theory, []
    return class_part(theory), [
        f"no proof reaches beyond the class of rules, so no problem holds {symbols}"
    ]


def suite_text(name: str = "suite.xu") -> str:
    return files("xorunify_props.conform").joinpath(name).read_text(encoding="utf-8")


def suite(shape: Shape, task: Task = UNIFIERS) -> list[Problem]:
    """The named hard cases that stay within the shape, each under the shape's whole theory."""
    chosen = _for_unifiers(shape) if task is UNIFIERS else [f"{task.name}.xu"]
    cases = [case for name in chosen for case in parse_problems(suite_text(name))]
    fitted = [_in_theory(case, shape) for case in cases if _fits(case, shape)]
    derived: dict[str, tuple[Term, Term]] = {}
    for number, rule in enumerate(applied_rules(shape.theory), start=1):
        derived |= {f"rule-{number}-{n}": case for n, case in _cases_of(rule, shape).items()}
    for symbol in commutative_symbols(shape.theory):
        derived |= {f"{symbol}-{n}": case for n, case in _cases_of_commuting(symbol, shape).items()}
    for name, (left, right) in derived.items():
        equation = left, left if task.is_about_terms else right
        if not (task.is_about_terms and any(equation in case.equations for case in fitted)):
            fitted.append(Problem([equation], name, theory=shape.theory))
    admitted = (case for case in fitted if shape.admits(sides(case)))
    return [c for c in admitted if not cause_beyond(nodes(c), c.theory) or task.is_affordable(c)]


def _for_unifiers(shape: Shape) -> list[str]:
    wanted = {
        "suite.xu": True,
        "syntactic.xu": not shape.xor,
        "sums.xu": shape.has_only_sums,
        "theories.xu": shape.theory or shape.disequations,
        "bags.xu": ac_symbols(shape.theory),
        "products.xu": has_products(shape.theory),
    }
    return [name for name in wanted if wanted[name]]


def _fits(case: Problem, shape: Shape) -> bool:
    """Whether the shape has the case's theory and its free symbols."""
    built_in = {XOR, INV, *variadic_symbols(case.theory)}

    def is_allowed(term: Term) -> bool:
        if isinstance(term, Var) or term.sort is not None:
            return name_of(term) not in shape.symbols
        return term.symbol in built_in or shape.symbols.get(term.symbol) == len(term.args)

    return (
        set(case.theory.use) <= {*shape.theory.use, MULTISETS}
        and len(ac_symbols(case.theory)) <= len(ac_symbols(shape.theory))
        and set(case.theory.sorts) <= set(_SORTS[: len(shape.theory.sorts)])
        and (shape.disequations or not case.disequations)
        and all(map(is_allowed, nodes(case)))
    )


def _in_theory(case: Problem, shape: Shape) -> Problem:
    """The case under the shape's theory, with that theory's sorts and AC symbols for its own."""
    sorts = dict(zip(_SORTS, shape.theory.sorts, strict=False))
    bags = dict(zip(ac_symbols(case.theory), ac_symbols(shape.theory), strict=False))

    def fitted(term: Term) -> Term:
        name = name_of(term)
        if term.sort is not None:
            return type(term)(name, sort=sorts[term.sort])
        return App(bags[name], *term.args) if name in bags else term

    terms = mapped(sides(case), fitted)
    return from_sides(terms, case.name, theory=shape.theory, disequations=len(case.disequations))


def _cases_of(rule: Rule, shape: Shape) -> dict[str, tuple[Term, Term]]:
    """Hard cases for any rule. `opened` replaces one argument of the rule's left side."""
    unused = map(Var, fresh_names("X", shape.symbols))
    x, y = next(unused), next(unused)
    renaming = {v: Var(next(unused).name, v.sort) for v in variables([rule.left])}
    left, right = substitute(renaming, [rule.left, rule.right])
    i = next((i for i, arg in enumerate(left.args) if isinstance(arg, App)), 0)

    def opened(argument: Term) -> Term:
        return replaced([left], (0, i), argument)[0]

    return {
        "applies": (left, right),
        "must-apply": (opened(x), right),
        "is-not-injective": (opened(x), opened(y)),
        "applies-to-a-sum": (opened(x ^ y), right),
        "applies-inside-itself": (opened(opened(x)), right),
        "applies-inside-a-sum": (opened(x) ^ opened(y), right),
        "in-a-cycle": (opened(x ^ y), x),
    }


def _cases_of_commuting(symbol: str, shape: Shape) -> dict[str, tuple[Term, Term]]:
    x, y, z, u = map(Var, islice(fresh_names("X", shape.symbols), 4))
    f = partial(App, symbol)
    return {
        "commutes": (f(x, y), f(y, x)),
        "in-either-order": (f(x, y), f(z, u)),
        "is-not-associative": (f(f(x, y), z), f(x, f(y, z))),
        "commutes-inside-itself": (f(f(x, y), x), f(z, f(u, z))),
        "cancels-in-a-sum": (f(x, y) ^ f(z, x), u ^ u),
    }


def generated(shape: Shape, count: int, seed: int, task: Task = UNIFIERS) -> Iterator[Problem]:
    """The same problems for one seed and release, whatever version of Hypothesis is installed."""
    choose = random.Random(seed).randrange
    for name in map(GENERATED.format, range(1, count + 1)):
        while not task.is_affordable(problem := task.draw(Generator(shape, choose), name)):
            pass
        yield problem
