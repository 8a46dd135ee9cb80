"""Generates problems under a further bound, such as one on the work of a slow algorithm."""

from xorunify import Var
from xorunify.model.problem import from_sides
from xorunify_normalize.terms.names import fresh_names
from xorunify_normalize.terms.substitution import substitute
from xorunify_props.generation import Generator
from xorunify_props.generation.editing import occurrences, replaced


class BoundedGenerator(Generator):
    """Goes on trimming while the problem is `too_large`. It may replace leaves too, once each."""

    def __init__(self, shape, choose, too_large):
        super().__init__(shape, choose)
        self._too_large = too_large

    def _trimmed(self, sides, solution, room):
        planted = set(solution)
        sides = super()._trimmed(sides, solution, room)
        while self._too_large and self._too_large(from_sides(sides, theory=self._theory)):
            new = solution.keys() - planted
            places = [(position, t) for position, t in occurrences(sides) if t not in new]
            if not places:
                del sides[-2:]
                continue
            position, term = self._draw.pick(places[::-1][:3])
            variable = Var(next(fresh_names("N", {*self._shape.symbols, *(x.name for x in new)})))
            (solution[variable],) = substitute(solution, [term])
            sides = replaced(sides, position, variable)
        return sides
