"""The commands that are answered, and what each promises."""

from enum import Enum, auto
from typing import NamedTuple


class Use(Enum):
    """What a command does with the module's equations. Axioms such as `assoc` always hold."""

    NONE = auto()
    REWRITING = auto()
    NARROWING = auto()


class Verb(NamedTuple):
    """`noun` is what its reply lists, if anything. One that `sifts` lists only the most general."""

    noun: str | None
    use: Use
    sifts: bool = False

    @property
    def matches(self) -> bool:
        return self.noun == "matcher"

    @property
    def reduces(self) -> bool:
        return self.use is Use.REWRITING

    def last_line(self, any_found: bool) -> str | None:
        """What Maude prints when it has no more to list."""
        if self.use is Use.NARROWING:
            return f"No {'more ' * any_found}{self.noun}s."
        if self.use is Use.NONE and not any_found:
            return "No match." if self.matches else "No unifier."
        return None


REDUCE, IRREDUNDANT = "reduce", "irredundant unify"
VERBS = {
    "variant unify": Verb("unifier", Use.NARROWING),
    "filtered variant unify": Verb("unifier", Use.NARROWING, sifts=True),
    "variant match": Verb("matcher", Use.NARROWING),
    "unify": Verb("unifier", Use.NONE),
    IRREDUNDANT: Verb("unifier", Use.NONE, sifts=True),
    "match": Verb("matcher", Use.NONE),
    REDUCE: Verb(None, Use.REWRITING),
}
