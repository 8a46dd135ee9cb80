"""Unification in E_std: free symbols, sorted names, and inv(inv(x)) = x."""

from collections.abc import Callable, Sequence

from xorunify.combination.component import Restriction
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.names import INV, XOR
from xorunify_normalize.terms.substitution import Bindings, unfold
from xorunify_normalize.terms.term import App, Equation, Term, Var, inv, subterms


class _Standard:
    name = "std"

    def owns(self, symbol: str) -> bool:
        return symbol != XOR

    def unifiers(
        self, equations: Sequence[Equation], restriction: Restriction, tick: Tick
    ) -> list[Bindings]:
        triangular = decompose(equations, restriction.constants, tick)
        # Unfolding fails on a cycle: this is the occurs check.
        unfolded = None if triangular is None else unfold(triangular)
        if unfolded is None:
            return []
        mgu = dict(zip(unfolded, self.instances({}, list(unfolded.values())), strict=True))
        # A constant that occurs in the mgu occurs in all its instances, so none can do better.
        return [mgu] if _respects(mgu, restriction) else []

    def instances(self, bindings: Bindings, terms: Sequence[Term]) -> list[Term]:
        """Applies the bindings to the terms, and normalizes them in this theory."""
        normal: dict[Term, Term] = {}
        for term in subterms(terms):
            if isinstance(term, Var):
                normal[term] = bindings.get(term, term)
                continue
            args = tuple([normal[arg] for arg in term.args])
            if term.symbol == INV and is_inverse(args[0]):
                (normal[term],) = args[0].args
            else:
                normal[term] = term if args == term.args else App(term.symbol, *args)
        return [normal[term] for term in terms]

    def collapses_with(self, term: Term) -> Var | None:
        """If an instance of this normal form is a variable, returns the term's own variable.

        Returns None if the term's top symbol is collapse-free.
        """
        inside = term.args[0] if term.args and is_inverse(term) else term
        return inside if isinstance(inside, Var) and inside.sort is None else None


STD = _Standard()


def is_inverse(term: Term) -> bool:
    return isinstance(term, App) and term.symbol == INV


def decompose(
    equations: Sequence[Equation],
    constants: frozenset[Var],
    tick: Tick,
    set_aside: Callable[[App, App], bool] | None = None,
) -> Bindings | None:
    """Robinson's rules without the occurs check, where inv(x) = t binds x to inv(t).

    An equation between two applications is left to the caller if `set_aside` accepts it.
    """
    bindings: Bindings = {}
    # Each pair is decomposed once, so shared subterms cost nothing and cyclic bindings do not loop.
    decomposed: set[Equation] = set()
    pending = list(reversed(equations))
    while pending:
        tick()
        left, right = pending.pop()
        (s, s_inverted), (t, t_inverted) = _resolve(left, bindings), _resolve(right, bindings)
        inverted = s_inverted != t_inverted
        if s is t:
            if inverted:
                return None
        elif isinstance(s, Var) and s not in constants and _fits(s, t, inverted):
            bindings[s] = inv(t) if inverted else t
        elif isinstance(t, Var) and t not in constants and _fits(t, s, inverted):
            bindings[t] = inv(s) if inverted else s
        elif inverted or isinstance(s, Var) or isinstance(t, Var):
            return None
        elif set_aside is not None and set_aside(s, t):
            continue
        elif s.symbol != t.symbol or len(s.args) != len(t.args) or s.sort != t.sort:
            return None
        elif (s, t) not in decomposed:
            decomposed.add((s, t))
            pending.extend(zip(reversed(s.args), reversed(t.args), strict=True))
    return bindings


def _fits(variable: Var, term: Term, inverted: bool) -> bool:
    """A sorted variable stands only for a name of its sort."""
    return variable.sort is None or (variable.sort == term.sort and not inverted)


def _resolve(term: Term, bindings: Bindings) -> tuple[Term, bool]:
    """Strips bound variables and inverses off the top. The flag is set if the inverses are odd."""
    inverted = False
    while True:
        if isinstance(term, Var):
            if term not in bindings:
                return term, inverted
            term = bindings[term]
        elif term.symbol == INV:
            term, inverted = term.args[0], not inverted
        else:
            return term, inverted


def _respects(mgu: Bindings, restriction: Restriction) -> bool:
    rank = restriction.rank
    if not rank:
        return True
    highest: dict[Term, int] = {}  # The rank of the highest constant in each term.
    for term in subterms(mgu.values()):
        if isinstance(term, Var):
            highest[term] = rank[term] if term in restriction.constants else -1
        else:
            highest[term] = max((highest[arg] for arg in term.args), default=-1)
    return all(highest[term] < rank[x] for x, term in mgu.items() if x in rank)
