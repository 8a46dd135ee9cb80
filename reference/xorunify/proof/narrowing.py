"""The rules for a symbol that heads rewrite rules.

Such a symbol applied to normal forms is irreducible, or else one of its left sides matches that
term, modulo inv(inv(x)) = x. This needs convergent rules, which `Theory` has tested for.
"""

from dataclasses import replace

from xorunify.proof import model
from xorunify.proof.state import Atom, Children, State, require
from xorunify_normalize.terms.names import INV
from xorunify_normalize.terms.term import App, name_of, subterms
from xorunify_normalize.theory.rules import Rule
from xorunify_normalize.theory.theory import law_of, rules_by_symbol


def rule(node: model.Narrow | model.Redex, state: State) -> Children:
    rules = rules_by_symbol(state.theory).get(state.atom(node.atom).symbol, ())
    require(rules, f"no rule has the symbol of atom {node.atom} on top")
    if isinstance(node, model.Redex):
        require(node.which < len(rules), f"there is no rule {node.which}")
        _require_redex(node, rules[node.which], state)
        return
    require(len(node.instances) == len(rules), "there must be a case for each rule")
    yield node.kept, replace(state.copy(), rigid=state.rigid | {node.atom})
    for rewrite, instance in zip(rules, node.instances, strict=False):
        yield instance.next, _rewritten(node.atom, rewrite, instance, state.copy())


def _rewritten(atom: int, rewrite: Rule, instance: model.Instance, state: State) -> State:
    """Equates the atom's arguments with the left side's, and the atom with the right side."""
    parts = subterms([*rewrite.left.args, rewrite.right])
    require(len(instance.columns) == len(parts), "there must be a column for each subterm")
    column = dict(zip(parts, instance.columns, strict=False))
    vector = {part: state.new(new) for part, new in column.items()}
    for part in parts:
        match law_of(part, state.theory):
            case "free" | "inverse" | "rules":
                state.atoms[column[part]] = Atom(name_of(part), [vector[arg] for arg in part.args])
            case None | "xor" | "ac" | "product" | "power" | "comm" | "wide":
                pass  # The column stays a variable. No rule holds a symbol with one of these laws.
    # The patterns match subterms of normal forms, and so are rigid. But inv(x) matches any term.
    inside = subterms(rewrite.left.args)
    state.rigid |= {column[part] for part in inside if isinstance(part, App) and part.symbol != INV}
    arguments = zip(state.atoms[atom].arguments, rewrite.left.args, strict=True)
    state.rows.extend([vector[rewrite.right] ^ {atom}, *(s ^ vector[t] for s, t in arguments)])
    return state


def _require_redex(node: model.Redex, rewrite: Rule, state: State) -> None:
    """Rigid atoms spell out the left side. So the topmost is reducible, yet assumed to be rigid."""
    parts = subterms([rewrite.left])
    require(len(node.vectors) == len(parts), "there must be a vector for each subterm")
    vector = dict(zip(parts, node.vectors, strict=False))
    for part in parts:
        if isinstance(part, App):
            require(len(vector[part]) == 1, "an application needs a single atom")
            atom = state.atom(column := min(vector[part]))
            require(atom.head == (part.symbol, len(part.args)), f"atom {column} has another head")
            require(part.symbol == INV or state.is_rigid(column), f"atom {column} might reduce")
            for s, t in zip(atom.arguments, part.args, strict=False):
                require(s ^ vector[t] in state.rows, f"atom {column} has other arguments")
