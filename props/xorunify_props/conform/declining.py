"""Warns of a solver that declines most problems: it is hardly tested, though it may pass."""

from collections.abc import Sequence

from xorunify.model.problem import sides
from xorunify_normalize.terms.names import INV, XOR
from xorunify_props.conform.campaign import Campaign
from xorunify_props.conform.outcome import Kind, Outcome
from xorunify_props.generation.editing import holds

# How the command, and how `assert_conforms`, is told to leave a symbol out.
OPTION = "--no-{}"
KEYWORD = "{}=False"


def warning(campaign: Campaign, spelling: str = OPTION) -> str | None:
    declined, asked = campaign.counts[Kind.UNSUPPORTED], len(campaign.outcomes)
    if 2 * declined <= asked:
        return None
    text = f"most problems were declined ({declined:,} of {asked:,}), so little was tested"
    options = " and ".join(map(spelling.format, _to_leave_out(campaign.built_in)))
    return f"{text}; try {options}" if options else text


def _to_leave_out(outcomes: Sequence[Outcome]) -> Sequence[str]:
    """The symbols to leave out so that the smallest share of problems would be declined.

    It suggests none if most problems would be declined even then.
    """

    def share_without(symbols: Sequence[str]) -> float:
        left = [o for o in outcomes if not any(holds(sides(o.problem), s) for s in symbols)]
        return sum(o.kind is Kind.UNSUPPORTED for o in left) / len(left) if left else 1

    best = min([(), (XOR,), (INV,), (XOR, INV)], key=share_without)
    return best if share_without(best) <= 0.5 else ()
