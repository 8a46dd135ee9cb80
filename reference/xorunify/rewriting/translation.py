"""Turns terms into nodes, and nodes back into terms."""

from collections.abc import Sequence

from xorunify.rewriting import nodes
from xorunify.rewriting.nodes import Algebra, Node, Row
from xorunify_normalize.terms.order import ordered
from xorunify_normalize.terms.term import ZERO, Term, Var, application, subterms


def read(algebra: Algebra, terms: Sequence[Term], known: dict[Term, Node]) -> Row:
    """Adds the subterms to `known`. Calls that share it agree on the numbers of variables."""
    count = sum(isinstance(term, Var) for term in known)
    for term in subterms(terms):
        algebra.tick()
        if term in known:
            continue
        if isinstance(term, Var):
            known[term], count = algebra.variable(count, term.sort), count + 1
        elif term.args:
            known[term] = algebra.apply(term.symbol, [known[arg] for arg in term.args])
        else:
            known[term] = algebra.constant(nodes.ZERO if term is ZERO else term.symbol, term.sort)
    return tuple([known[term] for term in terms])


def write(algebra: Algebra, node: Node, known: dict[Node, Term]) -> Term:
    """`known` gives a term for each variable, and collects the results."""
    if (term := known.get(node)) is None:
        args = [write(algebra, arg, known) for arg in node.args]
        if node.symbol in algebra.ac:
            term = ordered(node.symbol, args)
        else:
            is_zero = node.symbol == nodes.ZERO
            term = ZERO if is_zero else application(node.symbol, tuple(args), node.sort)
        known[node] = term
    return term
