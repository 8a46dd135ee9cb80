"""The egglog program that decides equality modulo a theory."""

from functools import lru_cache
from pathlib import Path

from xorunify_normalize.egraph.rules import translated
from xorunify_normalize.terms.names import INV
from xorunify_normalize.terms.term import name_of, subterms
from xorunify_normalize.theory.theory import Theory, ac_symbols, all_rules, has_powers, has_products


def _text_of(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


@lru_cache(maxsize=16)
def program(theory: Theory) -> str:
    """The whole text that egglog runs, with comments. Sorts add nothing to it."""
    rules = all_rules(theory)
    sides = [side for rule in rules for side in (rule.left, rule.right)]
    wanted = {
        "powers.egg": has_powers(theory) or has_products(theory),
        "exponentiation.egg": has_powers(theory),
        "products.egg": has_products(theory),
        "bags.egg": bool(ac_symbols(theory)),
        "inverses.egg": INV in map(name_of, subterms(sides)),
    }
    on_heads = [name for name, needed in wanted.items() if needed]
    names = ["theory.egg", *["heads.egg"] * bool(on_heads), *on_heads]
    parts = [_text_of("rules.egg"), translated(theory)] if rules else []
    return "\n".join([*map(_text_of, names), *parts])


def block_rule(width: int) -> str:
    """(block n f1 f2 ...) says that n is the sum of these distinct names.

    An engine gets this rule with its first long sum. egglog keeps and indexes every partial sum,
    and this spares it the many small ones.
    """
    names = [f"f{i}" for i in range(width)]
    atoms = " ".join(f"(Free {name} zero zero)" for name in names)
    return (
        f"(relation block (i64{' i64' * width}))\n"
        f"(rule ((block n {' '.join(names)}) (= zero (nf 0)))\n"
        f"      ((set (nf n) (set-of {atoms})))\n"
        "      :ruleset reduce)\n"
    )
