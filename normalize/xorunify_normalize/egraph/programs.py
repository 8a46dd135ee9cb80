"""The egglog program that decides equality modulo a theory, and the plumbing that it needs."""

from pathlib import Path

from xorunify_normalize.egraph.rules import translated
from xorunify_normalize.egraph.table import rule_symbols
from xorunify_normalize.terms.names import INV
from xorunify_normalize.terms.term import name_of, subterms
from xorunify_normalize.theory.theory import (
    Theory,
    ac_symbols,
    all_rules,
    has_powers,
    has_products,
    once_per_theory,
)

# Each input relation of the .egg files, with the columns that it takes from a row of a table.
_INPUTS = {
    **dict.fromkeys(["free", "call", "join"], "n f x y"),
    **dict.fromkeys(["plus", "times", "raise", "exp", "root"], "n x y"),
    **dict.fromkeys(["inv", "recip"], "n x"),
    "one": "n",
}
# egglog finds an atom from its parts. For each kind of atom, a rule of the ruleset `expose` fills
# in the functions that go the other way, which `extraction.py` reads.
_PARTS = {
    "Free": """
(function symbol (Atom) i64 :no-merge)
(function first (Atom) Sum :no-merge)
(function second (Atom) Sum :no-merge)
(rule ((= atom (Free f s t)))
      ((set (symbol atom) f) (set (first atom) s) (set (second atom) t))
      :ruleset expose)""",
    "Inverse": """
(rule ((= atom (Inverse s))) ((set (symbol atom) -1) (set (first atom) s)) :ruleset expose)""",
    "Power": """
(function above (Atom) Sums :no-merge)
(function below (Atom) Sums :no-merge)
(rule ((= atom (Power s up down)))
      ((set (symbol atom) -2) (set (first atom) s) (set (above atom) up) (set (below atom) down))
      :ruleset expose)""",
    "Bag": """
(function operator (Atom) i64 :no-merge)
(function members (Atom) Sums :no-merge)
(rule ((= atom (Bag f all)))
      ((set (symbol atom) -3) (set (operator atom) f) (set (members atom) all))
      :ruleset expose)""",
    "Product": """
(rule ((= atom (Product up down)))
      ((set (symbol atom) -4) (set (above atom) up) (set (below atom) down))
      :ruleset expose)""",
}


@once_per_theory
def program(theory: Theory) -> str:
    """The egglog rules for the theory's laws, with comments.

    Theories that differ only in their sorts, or in the names of their AC symbols, get one text, and
    so share an engine.
    """
    rules, powers, products = all_rules(theory), has_powers(theory), has_products(theory)
    sides = [side for rule in rules for side in (rule.left, rule.right)]
    wanted = {
        "powers.egg": powers or products,
        "exponentiation.egg": powers,
        "products.egg": products,
        "bags.egg": bool(ac_symbols(theory)),
        "inverses.egg": INV in map(name_of, subterms(sides)),
    }
    on_heads = [name for name, needed in wanted.items() if needed]
    names = ["theory.egg", *["heads.egg"] * bool(on_heads), *on_heads]
    texts = list(map(_text_of, names))
    if rules:
        texts += _text_of("rules.egg"), translated(rules, rule_symbols(theory))
    return "\n".join(texts)


def _text_of(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def plumbing(laws: str) -> str:
    """What an engine adds to a program, to get rows in and normal forms out.

    Each `input` has a fixed cost, so all rows arrive in the one relation `row`. The ruleset `load`
    copies each to the relation that it names.
    """
    loaders = (
        f'(rule ((row n "{name}" f x y)) (({name} {columns})) :ruleset load)'
        for name, columns in _INPUTS.items()
        if f"(relation {name} " in laws
    )
    parts = (text for kind, text in _PARTS.items() if f"(constructor {kind} " in laws)
    row = "(relation row (i64 String i64 i64 i64))"
    return "\n".join([row, "(ruleset load)", *loaders, "(ruleset expose)", *parts])


def block_rule(width: int) -> str:
    """(block n f1 f2 ...) says that n is the sum of these distinct names.

    egglog keeps and indexes every partial sum, and this rule spares it the many small ones. An
    engine gets the rule only for a query that has a long sum.
    """
    names = [f"f{i}" for i in range(width)]
    atoms = " ".join(f"(Free {name} zero zero)" for name in names)
    return (
        f"(relation block (i64{' i64' * width}))\n"
        f"(rule ((block n {' '.join(names)}) (= zero (nf 0)))\n"
        f"      ((set (nf n) (set-of {atoms})))\n"
        "      :ruleset reduce)\n"
    )
