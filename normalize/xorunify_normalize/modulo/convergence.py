"""Whether the rules beyond the class converge, with a counterexample in words if they do not."""

from collections.abc import Container, Iterator, Sequence
from contextlib import suppress

from xorunify_normalize.errors import LimitError
from xorunify_normalize.limits import Tick, rationed
from xorunify_normalize.modulo import confluence, termination
from xorunify_normalize.modulo.nodes import Algebra, Node
from xorunify_normalize.modulo.presentation import Presentation
from xorunify_normalize.modulo.translation import write_anew
from xorunify_normalize.theory.rules import Counterexample, Rule, RuleError
from xorunify_normalize.theory.theory import Theory, wide_rules

MAX_STEPS = 1_000_000  # For each test, since the constructor of a theory has no timeout.


class Convergence:
    """Each test yields at most one fault for a rule. If `tick` raises, so does the test."""

    def __init__(self, theory: Theory, tick: Tick) -> None:
        self._theory, self._tick = theory, tick

    def _presented(self) -> Presentation:
        return Presentation(Algebra(self._theory, rationed(self._tick, MAX_STEPS)))

    def faults(self, *, terminates: bool) -> Iterator[RuleError]:
        """Rules that loop have no normal forms to compare, so loops come first and alone."""
        loops = [] if terminates else list(self.loops())
        return iter(loops) if loops else self.peaks()

    def has_weights(self) -> bool:
        with suppress(LimitError):
            return termination.has_weights((rules := self._presented()).algebra, rules.every())
        self._tick()
        return False

    def loops(self) -> Iterator[Counterexample]:
        wording = "the rules do not terminate: {} rewrites to {}, and so on for ever"
        rules = self._presented()
        for rule in wide_rules(self._theory):
            with suppress(LimitError):
                for sides in rules.sides(rule):
                    if (reduct := termination.loop(rules, sides)) is not None:
                        yield _counterexample(wording, rules, rule, (sides[0], reduct))
                        break
            self._tick()

    def peaks(self) -> Iterator[RuleError]:
        """A fault is a Counterexample, unless a limit kept the test from its end."""
        rules = self._presented()
        for rule in wide_rules(self._theory):
            try:
                yield from filter(None, [_peak(rules, rule)])
            except LimitError as error:
                self._tick()
                yield RuleError(f"the rules could not be shown to be confluent: {error}", rule)

    def missing_extensions(self, unsorted: Container[str]) -> Iterator[Counterexample]:
        """We add the extensions of rules ourselves. Maude does not when it narrows."""
        wording = "they are not coherent, so Maude would miss steps: add one like {} = {}"
        rules = self._presented()
        stated = {sides: rule for rule in wide_rules(self._theory) for sides in rules.sides(rule)}
        for sides, rule in stated.items():
            if missing := confluence.missing_extension(rules, sides, list(stated), unsorted):
                yield _counterexample(wording, rules, rule, missing)


def _peak(rules: Presentation, rule: Rule) -> Counterexample | None:
    for sides in rules.sides(rule):
        if instance := confluence.raising_the_sort(rules, sides):
            wording = "the rules are not sort-decreasing: {} rewrites to {}, which lacks its sort"
            return _counterexample(wording, rules, rule, instance)
        for peak in confluence.peaks(rules, sides):
            wording = "the rules are not confluent: {} has the normal forms {} and {}"
            return _counterexample(wording, rules, rule, peak)
    return None


def _counterexample(
    wording: str, rules: Presentation, rule: Rule, nodes: Sequence[Node]
) -> Counterexample:
    return Counterexample(wording, write_anew(rules.algebra, nodes), rule)
