"""All that a run will do, from the options that the command and `assert_conforms` share."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from typing import NamedTuple

from xorunify import InputError, Problem, Theory, Verdict
from xorunify.console.files import require_writable, write_atomically
from xorunify.console.proofs import ProofFile
from xorunify.model.problem import nodes
from xorunify.solving.oracle import Rules
from xorunify_normalize.theory.theory import require_in_class
from xorunify_props.conform import junit, saving, selection
from xorunify_props.conform.campaign import Campaign
from xorunify_props.conform.tasks import Task
from xorunify_props.generation import Shape
from xorunify_props.generation.shape import SIGNATURE


@dataclass(frozen=True, kw_only=True)
class Plan:
    """`given` is None unless the user's problems take the place of the hard cases."""

    task: Task
    rules: Rules
    shape: Shape
    given: Sequence[Problem] | None
    known: Sequence[Problem]
    suite: bool
    examples: int
    seed: int

    def __post_init__(self) -> None:
        self.task.require_fit(self.rules, self.shape.disequations)
        for problem in (*(self.given or ()), *self.known) if self.rules.needs_proof else ():
            require_in_class(nodes(problem), problem.theory, "a proof")

    @cached_property
    def _hard_cases(self) -> list[Problem]:
        return selection.suite(self.shape, self.task) if self.suite and self.given is None else []

    def built_in(self) -> Iterator[Problem]:
        generated = selection.generated(self.shape, self.examples, self.seed, self.task)
        return chain(self._hard_cases, generated)

    def names(self) -> list[str]:
        """Those of the given and the built-in problems."""
        named = [problem.name or "" for problem in (*(self.given or ()), *self._hard_cases)]
        return [*named, *map(selection.GENERATED.format, range(1, self.examples + 1))]


def count_of(examples: int | None, given: object) -> int:
    """The number of problems to generate. By default, there are none beside the user's own."""
    return (selection.EXAMPLES if given is None else 0) if examples is None else examples


def shape_of(
    task: Task,
    theory: Theory,
    signature: Mapping[str, int] | None,
    max_size: int,
    *,
    only_sums: bool,
    inv: bool,
    xor: bool,
    disequations: bool,
) -> Shape:
    if only_sums and signature is None:
        signature = {symbol: arity for symbol, arity in SIGNATURE.items() if not arity}
    for symbol in (symbol for symbol, arity in (signature or {}).items() if only_sums and arity):
        raise InputError(f"only sums are asked for, but the signature has the function {symbol}")
    return Shape(max_size, signature, inv and not only_sums, task.theory(theory), disequations, xor)


class Outputs(NamedTuple):
    """The files that a run writes, by the names of their options."""

    save: str | None
    dump: str | None
    junit: str | None
    proof: str | None

    def require_writable(self, inputs: Iterable[str], prefix: str) -> None:
        paths = {prefix + option: path for option, path in self._asdict().items()}
        require_writable(paths, inputs, saving=[f"{prefix}save", f"{prefix}dump"])

    def write(self, campaign: Campaign, plan: Plan) -> None:
        """`save` is left as it is if nothing failed."""
        if self.junit is not None:
            write_atomically(self.junit, junit.xml(campaign, plan.names()))
        if self.save is not None and (text := saving.problem_file(campaign)):
            write_atomically(self.save, text)
        if self.dump is not None:
            write_atomically(self.dump, saving.dump(_every_problem(campaign, plan), plan.task))
        with ProofFile(self.proof) as proofs:
            for verdict in (o.verdict for o in campaign.outcomes if o.kind.is_judged):
                proofs.add(verdict.proof if isinstance(verdict, Verdict) else None)


def _every_problem(campaign: Campaign, plan: Plan) -> Iterator[Problem]:
    """Those that were asked, and those of the plan that a run which stopped did not reach."""
    yield from (outcome.problem for outcome in campaign.in_role("given", "probe", "built-in"))
    if campaign.stopped:
        reached = len(campaign.in_role("given", "built-in"))
        yield from islice(chain(plan.given or (), plan.built_in()), reached, None)
