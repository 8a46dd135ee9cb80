"""Ways in which a failing answer may not mean what its author thinks."""

from collections.abc import Iterable, Iterator

from xorunify.model.problem import Problem, names
from xorunify_normalize.terms.names import BUILT_IN
from xorunify_normalize.terms.substitution import Bindings, unfold
from xorunify_normalize.terms.term import App, subterms
from xorunify_normalize.theory.theory import notes_of
from xorunify_normalize.theory.widening import STAND_INS


def likely_misreadings(problem: Problem, given: list[Bindings], triangular: bool) -> Iterator[str]:
    known = names(problem) | BUILT_IN
    if notes_of(problem.theory).tamarin_powers:
        known.update(STAND_INS, STAND_INS.values())
    below = subterms(term for bindings in given for term in bindings.values())
    if foreign := _some(t.symbol for t in below if isinstance(t, App) and t.symbol not in known):
        yield f"read as symbols, not as variables, though the problem lacks them: {foreign}"
    if triangular:
        return
    own = set(problem.variables)
    if helpers := _some(x.name for bindings in given for x in bindings if x not in own):
        yield f"bindings were ignored for what is no variable of the problem: {helpers}"
    if any(unfold(bindings) not in (None, bindings) for bindings in given):
        yield "bindings were applied all at once; if they are triangular, use that option"


def _some(found: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(found))
    return ", ".join(distinct[:5] + ["..."] * (len(distinct) > 5))
