"""The egglog program that decides equality modulo a theory."""

from functools import lru_cache
from pathlib import Path

from xorunify_normalize.egraph.rules import translated
from xorunify_normalize.terms.names import INV
from xorunify_normalize.terms.term import name_of, subterms
from xorunify_normalize.theory.theory import Theory, all_rules, has_powers

_INVERSES_OF_POWERS = """\
(rule ((= atom (Power base up down)))
      ((Inverse (set-of atom)))
      :ruleset reduce)
"""


def _text_of(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


@lru_cache(maxsize=16)
def program(theory: Theory) -> str:
    """The whole text that egglog runs, with comments. Sorts add nothing to it."""
    parts = [_text_of("theory.egg")]
    if has_powers(theory):
        parts.append(_text_of("powers.egg"))
    if all_rules(theory):
        parts += _rule_files(theory)
        parts.append(translated(theory))
    return "\n".join(parts)


def _rule_files(theory: Theory) -> list[str]:
    """What the translations of the rewrite rules rest on."""
    sides = [side for rule in all_rules(theory) for side in (rule.left, rule.right)]
    if INV not in map(name_of, subterms(sides)):
        return [_text_of("rules.egg")]
    powers = [_INVERSES_OF_POWERS] if has_powers(theory) else []
    return [_text_of("rules.egg"), _text_of("inverses.egg"), *powers]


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
