"""Matching modulo E: unification in which one side's variables are frozen into constants."""

from collections.abc import Iterator, Sequence

from xorunify.checking.soundness import Hold
from xorunify.guided.kinds import prepare
from xorunify.guided.search import leaves
from xorunify.rewriting.solutions import Solver
from xorunify_normalize import egraph, equality
from xorunify_normalize.direct import normalizer
from xorunify_normalize.errors import VerificationError
from xorunify_normalize.limits import Tick
from xorunify_normalize.modulo.nodes import Node, Row
from xorunify_normalize.modulo.translation import read, write_anew
from xorunify_normalize.terms.names import fresh_names
from xorunify_normalize.terms.printer import brief
from xorunify_normalize.terms.substitution import Bindings, Substitution, images, substitute
from xorunify_normalize.terms.term import (
    App,
    Equation,
    Term,
    Var,
    name_of,
    subterms,
    variables,
    with_args,
)
from xorunify_normalize.theory.theory import Theory, cause_beyond, order_of, symbols_of, with_sorts

_PLEASE_REPORT = "please report this bug with the problem"


def find_matcher(
    patterns: Sequence[Term], targets: Sequence[Term], theory: Theory, tick: Tick
) -> Substitution | None:
    """Finds a substitution that makes each pattern equal its target. It is not yet confirmed."""
    if patterns == targets:
        return Substitution()
    if cause_beyond([*patterns, *targets], theory):
        return ByVariants(theory, tick).matcher(patterns, targets)
    in_patterns, in_targets = subterms(patterns), subterms(targets)
    used = set(map(name_of, (*in_patterns, *in_targets, *symbols_of(theory))))
    constants = fresh_names("c", used)
    freeze: Bindings = {
        x: App(next(constants), sort=x.sort) for x in in_targets if isinstance(x, Var)
    }
    frozen = images(freeze, in_targets, tick)
    equations = [(s, frozen[t]) for s, t in zip(patterns, targets, strict=True)]
    nodes = list(dict.fromkeys([*in_patterns, *frozen.values()]))
    theory = with_sorts(theory, [term.sort for term in nodes if term.sort])
    leaf = next(leaves(*prepare(equations, nodes, theory, tick), tick), None)
    if leaf is None:
        return None
    return _thawed(leaf.bindings(), freeze, set(in_patterns), fresh_names("V", used))


class ByVariants:
    """Matches beyond the class. It keeps the variants of its patterns from call to call."""

    def __init__(self, theory: Theory, tick: Tick) -> None:
        self._solver, self._nodes = Solver(theory, tick), dict[Term, Node]()
        self._rows: dict[tuple[Term, ...], Row] = {}

    def matcher(self, patterns: Sequence[Term], targets: Sequence[Term]) -> Substitution | None:
        algebra = self._solver.algebra
        if (found := self._solver.matcher(self._row(patterns), self._row(targets))) is None:
            return None
        own = {self._nodes[x]: x for x in variables(patterns)}
        known: dict[Node, Term] = {self._nodes[x]: x for x in variables(targets)}
        fresh = fresh_names("V", set(map(name_of, (*self._nodes, *symbols_of(algebra.theory)))))
        values = write_anew(algebra, list(found.values()), known, fresh)
        return Substitution(dict(zip(map(own.__getitem__, found), values, strict=True)))

    def _row(self, terms: Sequence[Term]) -> Row:
        if (key := tuple(terms)) not in self._rows:
            self._rows[key] = read(self._solver.algebra, terms, self._nodes)
        return self._rows[key]


def _thawed(
    bindings: Bindings, freeze: Bindings, own: set[Term], unused: Iterator[str]
) -> Substitution:
    """Turns the frozen constants back into variables, and renames the search's fresh variables.

    The search did not see the targets' variables, so its fresh names may clash with them. A pattern
    variable that is left unbound keeps its name. If a target holds it too, it is thereby matched
    with itself, which is as good a value as any.
    """
    thawed: dict[Term, Term] = {constant: variable for variable, constant in freeze.items()}
    for term in subterms(bindings.values()):
        if isinstance(term, Var):
            thawed[term] = term if term in own else Var(next(unused), term.sort)
        elif term not in thawed:
            thawed[term] = with_args(term, [thawed[arg] for arg in term.args])
    return Substitution({variable: thawed[term] for variable, term in bindings.items()})


def completed(
    guess: Bindings, patterns: Sequence[Term], targets: Sequence[Term], theory: Theory, tick: Tick
) -> Substitution | None:
    """Extends the guess to each pattern that is a variable, and returns it if it is a matcher."""
    guess = guess | {x: t for x, t in zip(patterns, targets, strict=True) if isinstance(x, Var)}
    if any(x.sort not in (None, value.sort) for x, value in guess.items()):
        return None
    claims = claims_of(matcher := Substitution(guess), patterns, targets, theory, tick)
    return matcher if all(normalizer.hold(claims, theory, tick)) else None


def claims_of(
    matcher: Substitution,
    patterns: Sequence[Term],
    targets: Sequence[Term],
    theory: Theory,
    tick: Tick,
) -> list[Equation]:
    """Lists the equations that hold if the matcher is right, except those with identical sides.

    Whether the matcher respects sorts needs no normalizing, so that is tested here at once.
    """
    for x, value in matcher.items():
        if x.sort is not None and not order_of(theory).has(value, x.sort):
            raise VerificationError(
                f"xorunify's own matcher gives {brief(value)} for {x}, "
                f"which has the sort {x.sort}; {_PLEASE_REPORT}"
            )
    instances = substitute(matcher, patterns, tick) if matcher else patterns
    pairs = zip(instances, targets, strict=True)
    return [(instance, target) for instance, target in pairs if instance is not target]


def confirm_claims(
    claims: Sequence[Equation], theory: Theory, tick: Tick, hold: Hold = egraph.hold
) -> None:
    verdicts = equality.hold(claims, theory, tick, hold)
    for (instance, target), holds in zip(claims, verdicts, strict=True):
        if not holds:
            raise VerificationError(
                f"xorunify's own matcher gives {brief(instance)} for {brief(target)}; "
                + _PLEASE_REPORT
            )
