"""One module for each kind of atom, and which of them a problem gets."""

from collections.abc import Sequence

from xorunify.guided.columns import Columns
from xorunify.guided.kind import Kinds
from xorunify.guided.kinds import names
from xorunify.guided.kinds.bags import Bags
from xorunify.guided.kinds.bags.steps import head_of
from xorunify.guided.kinds.destructors import Destructors
from xorunify.guided.kinds.inverses import Inverses
from xorunify.guided.kinds.powers import Powers
from xorunify.guided.reading import read
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.names import INV
from xorunify_normalize.terms.term import Equation, Term, sides_of
from xorunify_normalize.theory.theory import Theory, ac_symbols, is_bag, is_power, rules_by_symbol


def prepare(
    equations: Sequence[Equation], nodes: Sequence[Term], theory: Theory, tick: Tick
) -> tuple[Columns, Kinds]:
    """What a search starts from. `nodes` are the subterms of the equations."""
    kinds = Kinds({INV: Inverses()})
    if theory.sorts:
        kinds.by_symbol |= dict.fromkeys(map(names.symbol, theory.sorts), names.NAMES)
        kinds.by_term |= {term: names.NAMES for term in nodes if term.sort}
    if rules := rules_by_symbol(theory):
        kinds.watching.append(destructors := Destructors(rules))
        kinds.by_symbol |= dict.fromkeys(rules, destructors)
    if theory.use and (written := [t for t in nodes if t.args and is_power(t, theory)]):
        kinds.watching.append(powers := Powers(written, sides_of(equations), nodes))
        kinds.by_term |= dict.fromkeys(written, powers)
    if ac_symbols(theory) and (written := [t for t in nodes if t.args and is_bag(t, theory)]):
        kinds.watching.append(bags := Bags(tick))  # After the powers, which may be single elements.
        kinds.by_symbol |= {head_of(symbol)[0]: bags for symbol in ac_symbols(theory)}
        kinds.by_term |= dict.fromkeys(written, bags)
    read(equations, columns := Columns(nodes, theory), kinds, tick)
    return columns, kinds
