"""Maude's variables, as the leaves of trees.

Any command may declare new variables on the fly, as in `X:Msg`, so a table of them would grow for
ever. Instead, the name of a leaf spells out the whole variable, in hexadecimal.
"""

from functools import lru_cache
from typing import NamedTuple

from xorunify_normalize.terms.substitution import substitute
from xorunify_normalize.terms.term import Term, Var, name_of, variables


class Variable(NamedTuple):
    """A variable `is_fixed` in a subject to match or to reduce, where it acts as a constant."""

    name: str
    sort: str
    is_fixed: bool = False


@lru_cache(maxsize=1024)
def leaf_for(variable: Variable) -> Var:
    name, sort = (text.encode(errors="surrogatepass").hex() for text in variable[:2])
    return Var(f"{'fixed' if variable.is_fixed else 'free'}_{name}_{sort}")


@lru_cache(maxsize=1024)
def variable_at(leaf: Term) -> Variable:
    state, *texts = name_of(leaf).split("_")
    name, sort = (bytes.fromhex(text).decode(errors="surrogatepass") for text in texts)
    return Variable(name, sort, state == "fixed")


def unfixed(tree: Term) -> Term:
    free = {x: leaf_for(variable_at(x)._replace(is_fixed=False)) for x in variables([tree])}
    return substitute(free, [tree])[0]
