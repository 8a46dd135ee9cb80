"""The nodes for a leaf of the search."""

from typing import TypeAlias

from xorunify.guided.columns import Vector
from xorunify.guided.kinds.powers.trial import Trial
from xorunify.guided.kinds.products.relations import PRODUCT
from xorunify.guided.kinds.products.trial import Trial as ProductTrial
from xorunify.guided.leaf import Leaf
from xorunify.proof import model
from xorunify.solving.evidence.draft import Draft
from xorunify.solving.evidence.products import LeafProducts
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.substitution import Substitution
from xorunify_normalize.terms.term import Var

# A leaf is covered by the position of a listed unifier, with the matcher that turns it into the
# leaf's own unifier. Or else it is excluded by the position of a disequation that it breaks.
Cover: TypeAlias = tuple[int, Substitution] | int


def leaf_for(leaf: Leaf, cover: Cover, draft: Draft, tick: Tick) -> model.Node:
    trial = leaf.kinds.by_symbol.get(PRODUCT[0])
    products = LeafProducts(trial, draft, tick) if isinstance(trial, ProductTrial) else None
    node = _leaf(leaf, cover, products, draft)
    return products.before(node) if products else node


def _leaf(leaf: Leaf, cover: Cover, products: LeafProducts | None, draft: Draft) -> model.Node:
    parameters = leaf.parameters()
    position = {column: i for i, column in enumerate((*parameters, *leaf.arguments))}

    def positions(vector: Vector) -> list[int]:
        return sorted(position[column] for column in vector)

    definitions: list[model.Definition] = []
    for column, variable in parameters.items():
        assert isinstance(variable, Var)
        vector = leaf.absorbed.get(column, [column])
        definitions.append(model.Parameter(variable, draft.vector(vector)))
    for atom, arguments in leaf.arguments.items():
        sums = list(map(positions, arguments))
        if isinstance(kind := leaf.kinds.of(leaf.state.columns, atom), Trial):
            power = kind.powers[atom]
            exponents = [n for _, n in power.exponents]
            definitions.append(model.Raising(draft.path(power.path()), sums, exponents))
        elif products and isinstance(kind, ProductTrial):
            definitions.append(products.definition(atom, sums))
        else:
            definitions.append(model.Application(draft.column(atom), sums))
    values: dict[Var, model.Sum] = {
        x: positions(leaf.state.rows.value(c)) for c, x in draft.columns.variables.items()
    }
    if isinstance(cover, int):
        return model.Excluded(definitions, values, cover)
    return model.Leaf(definitions, values, *cover)
