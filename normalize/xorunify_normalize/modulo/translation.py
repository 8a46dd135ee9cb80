"""Turns terms into nodes, and nodes back into terms."""

from collections.abc import Iterator, Sequence

from xorunify_normalize.errors import InputError
from xorunify_normalize.modulo import nodes
from xorunify_normalize.modulo.nodes import Algebra, Node, Row, variables
from xorunify_normalize.terms.names import EM, PMULT, fresh_names
from xorunify_normalize.terms.order import ordered
from xorunify_normalize.terms.signature import EMPTY
from xorunify_normalize.terms.term import ZERO, Term, Var, application, name_of, subterms
from xorunify_normalize.theory.named import PAIRING
from xorunify_normalize.theory.theory import Theory, has_powers, law_of, with_theory

NO_RULES_FOR_POWERS = (
    "`exponentiation` has no rewrite rules here, and so no variants\n"
    "hint: `use diffie-hellman` has them, and lets an exponent be a product"
)


def read(algebra: Algebra, terms: Sequence[Term], known: dict[Term, Node]) -> Row:
    """Adds the subterms to `known`. Calls that share it agree on the numbers of variables."""
    count, lacks_rules = sum([isinstance(term, Var) for term in known]), has_powers(algebra.theory)
    for term in subterms(terms):
        algebra.tick()
        if term in known:
            continue
        if lacks_rules and _needs_powers(term, algebra.theory):
            raise InputError(NO_RULES_FOR_POWERS)
        if isinstance(term, Var):
            known[term], count = algebra.variable(count, term.sort), count + 1
        elif term.args:
            known[term] = algebra.apply(term.symbol, [known[arg] for arg in term.args])
        else:
            known[term] = algebra.constant(nodes.ZERO if term is ZERO else term.symbol, term.sort)
    return tuple([known[term] for term in terms])


def _needs_powers(term: Term, theory: Theory) -> bool:
    return law_of(term, theory) == "power" or (
        PAIRING in theory.use and name_of(term) in (PMULT, EM)
    )


def write(algebra: Algebra, node: Node, known: dict[Node, Term]) -> Term:
    """`known` gives a term for each variable, and collects the results."""
    if (term := known.get(node)) is None:
        args = [write(algebra, arg, known) for arg in node.args]
        if node.symbol in algebra.ac or node.symbol in algebra.comm:
            term = ordered(node.symbol, args)
        else:
            # A term states a sort only if the symbol's declarations do not give it one.
            sort = None if args or algebra.order.ranges(node.symbol) else node.sort
            term = (
                ZERO if node.symbol == nodes.ZERO else application(node.symbol, tuple(args), sort)
            )
        known[node] = term
    return term


def write_anew(
    algebra: Algebra,
    roots: Sequence[Node],
    known: dict[Node, Term] | None = None,
    fresh: Iterator[str] | None = None,
) -> list[Term]:
    """A variable that is not `known` gets one of the `fresh` names, or else X1, X2, and so on."""
    known = known or {}
    fresh = fresh or fresh_names("X", with_theory(EMPTY, algebra.theory).entries)
    known |= {x: Var(next(fresh), x.sort) for x in variables(roots) if x not in known}
    return [write(algebra, root, known) for root in roots]


def write_values(
    algebra: Algebra,
    unknowns: Sequence[Var],
    row: Row,
    fresh: Iterator[str],
    known: dict[Node, Term],
) -> dict[Var, Term]:
    """The row as bindings. Given X -> V, it calls V just X, and leaves X unbound."""
    for x, value in zip(unknowns, row, strict=True):
        if value.symbol == nodes.VARIABLE and value.sort == x.sort:
            known.setdefault(value, x)
    values = zip(unknowns, write_anew(algebra, row, known, fresh), strict=True)
    return {x: value for x, value in values if value is not x}
