"""Matching, unifying and rewriting modulo inv(inv(x)) = x, for the test of confluence.

Every other symbol counts as free, and no term here holds inv(inv(..)). So two terms are equal iff
they are the same object.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from xorunify_normalize.limits import Tick, unlimited
from xorunify_normalize.terms.names import INV
from xorunify_normalize.terms.term import Equation, Term, Var, inv, name_of, subterms, with_args

ByHead: TypeAlias = Mapping[str, Sequence[Equation]]


def by_head(rules: Iterable[Equation]) -> ByHead:
    found: dict[str, list[Equation]] = {}
    for rule in rules:
        found.setdefault(name_of(rule[0]), []).append(rule)
    return found


def inverse(term: Term) -> Term:
    return term.args[0] if name_of(term) == INV else inv(term)


def _applied(term: Term, args: Sequence[Term]) -> Term:
    return inverse(args[0]) if name_of(term) == INV else with_args(term, args)


def instance(term: Term, bindings: Mapping[Term, Term]) -> Term:
    """The term under the bindings, with double inverses cancelled."""
    image: dict[Term, Term] = {}
    for t in subterms([term]):
        image[t] = bindings.get(t) or _applied(t, [image[arg] for arg in t.args])
    return image[term]


def same_symbol(s: Term, t: Term) -> bool:
    """An AC symbol with another number of arguments counts as another symbol."""
    if isinstance(s, Var) or isinstance(t, Var):
        return False
    return s.symbol == t.symbol and len(s.args) == len(t.args) and s.sort == t.sort


def matcher(pattern: Term, target: Term) -> dict[Term, Term] | None:
    bindings: dict[Term, Term] = {}
    stack = [(pattern, target)]
    while stack:
        p, t = stack.pop()
        if isinstance(p, Var):
            if p.sort not in (None, t.sort) or bindings.setdefault(p, t) is not t:
                return None
        elif p.symbol == INV:
            stack.append((p.args[0], inverse(t)))
        elif same_symbol(p, t):
            stack.extend(zip(p.args, t.args, strict=True))
        else:
            return None
    return bindings


def unifier(left: Term, right: Term) -> dict[Term, Term] | None:
    """The most general unifier. Since inv is a bijection, inv(X) = t just says X = inv(t)."""
    bindings: dict[Term, Term] = {}
    stack = [(left, right)]
    done = set()
    while stack:
        s, t = (instance(side, bindings) if bindings else side for side in stack.pop())
        if s is t or (s, t) in done:
            continue
        done.add((s, t))
        if _freedom(t) > _freedom(s):
            s, t = t, s
        if name_of(s) == INV:
            s, t = s.args[0], inverse(t)
        if isinstance(s, Var):
            if s.sort not in (None, t.sort) or s in subterms([t]):  # Also X = inv(X).
                return None
            bindings = {x: instance(value, {s: t}) for x, value in bindings.items()} | {s: t}
        elif same_symbol(s, t):
            stack.extend(zip(s.args, t.args, strict=True))
        else:
            return None
    return bindings


def _freedom(term: Term) -> int:
    """Of two sides, the one to bind is a variable or its inverse, and rather one without a sort."""
    core = term.args[0] if name_of(term) == INV else term
    return 0 if not isinstance(core, Var) else 1 if core.sort else 2


def normal_form(term: Term, rules: ByHead, tick: Tick = unlimited) -> Term:
    """Rewrites innermost first. In our class, one step on normal arguments gives a normal form."""
    normal: dict[Term, Term] = {}
    for t in subterms([term]):
        normal[t] = redex = _applied(t, [normal[arg] for arg in t.args])
        for left, right in rules.get(name_of(redex), ()):
            tick()
            if (bindings := matcher(left, redex)) is not None:
                normal[t] = instance(right, bindings)
                break
    return normal[term]
