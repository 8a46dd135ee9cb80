"""The theories that plug into the search, one `Kind` for each law, and the choice among them.

- A *name* is a sorted variable or constant.
- A *destructor* is a symbol that heads rewrite rules.
- A *bag* is an application of an AC symbol, read as the multiset of its *elements*.
- A *power* is a base raised to an exponent. `powers/` has those of exponentiation, and `exponents/`
  adapts them to Diffie-Hellman.
- A *product* is a member of Diffie-Hellman's abelian group other than a lone *factor*.
"""

from collections.abc import Sequence

from xorunify.guided.columns import Columns
from xorunify.guided.encoding import encode
from xorunify.guided.kind import Kinds
from xorunify.guided.kinds import names
from xorunify.guided.kinds.bags import Bags
from xorunify.guided.kinds.bags.steps import head_of
from xorunify.guided.kinds.destructors import Destructors
from xorunify.guided.kinds.exponents import GroupPowers
from xorunify.guided.kinds.inverses import Inverses
from xorunify.guided.kinds.powers import Powers
from xorunify.guided.kinds.products import Products, Solvable
from xorunify.guided.kinds.products.relations import PRODUCT
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.names import INV
from xorunify_normalize.terms.term import Equation, Term, sides_of
from xorunify_normalize.theory.theory import (
    Theory,
    ac_symbols,
    beyond,
    has_products,
    law_of,
    rules_by_symbol,
)


def prepare(
    equations: Sequence[Equation],
    nodes: Sequence[Term],
    theory: Theory,
    tick: Tick,
    for_proof: bool = False,
) -> tuple[Columns, Kinds]:
    """Returns the columns and kinds that a search starts from. `nodes` are the subterms."""
    kinds = Kinds({INV: Inverses()})
    if theory.sorts:
        kinds.by_symbol |= dict.fromkeys(map(names.symbol, theory.sorts), names.NAMES)
        kinds.by_term |= {term: names.NAMES for term in nodes if term.sort}
    if rules := rules_by_symbol(theory):
        kinds.watch(Destructors(rules), symbols=rules)
    if theory.use or theory.ac or beyond(theory):
        _watch_axioms(kinds, equations, nodes, theory, tick, for_proof)
    encode(equations, columns := Columns(nodes, theory), kinds, tick)
    return columns, kinds


def _watch_axioms(
    kinds: Kinds,
    equations: Sequence[Equation],
    nodes: Sequence[Term],
    theory: Theory,
    tick: Tick,
    for_proof: bool,
) -> None:
    """Adds kinds for the powers, bags and products that the problem holds."""
    powers: list[Term] = []
    bags: list[Term] = []
    products: list[Term] = []
    for term in nodes:
        match law_of(term, theory):
            case None | "free" | "xor" | "inverse" | "rules":
                pass  # A sum is a vector, and `prepare` has given the others their kinds.
            case "comm" | "wide":
                raise AssertionError(f"{term} lies beyond the class")
            case "power":
                powers.append(term)
            case "ac":
                bags.append(term)
            case "product":
                products.append(term)
    if not (powers or bags or products):
        return
    roots, group_holds = sides_of(equations), has_products(theory)
    group = Products(products, roots, nodes) if group_holds and (powers or products) else None
    if group and (powers or bags):
        kinds.watch(Solvable(group))
    if powers:
        kind = GroupPowers if group_holds else Powers
        kinds.watch(kind(powers, roots, nodes, for_proof), powers)
    if bags:
        kinds.watch(Bags(tick), bags, [head_of(symbol)[0] for symbol in ac_symbols(theory)])
    if group:
        kinds.watch(group, products, [PRODUCT[0]])
