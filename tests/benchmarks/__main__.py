"""`make bench`. With no argument it runs everything on the project's own problems."""

import argparse
import sys

from tests.benchmarks import dialogues, families, tamarin
from tests.benchmarks.commits import against
from tests.benchmarks.comparison import HEADLINE, SOLVERS, compare
from tests.benchmarks.figures import FIGURES
from tests.benchmarks.files import EXAMPLE_FILES, THEORY_FILES, problems_in
from tests.support import EXAMPLES
from xorunify import XorunifyError, parse_problem


def own_problems():
    members = [(families.pairs, 6), *((family, 10) for family in families.NEAR_LINEAR)]
    return problems_in(EXAMPLE_FILES) + [
        parse_problem(f"problem {family.__name__.replace('_', '-')}-{n}\n{family(n)}")
        for family, n in members
    ]


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    parser.add_argument("files", nargs="*", help="compare the solvers on these problem files")
    parser.add_argument("--solver", action="append", choices=SOLVERS, help="only these solvers")
    parser.add_argument("--figure", action="append", choices=FIGURES, help="only these figures")
    parser.add_argument("--plot", help="draw the comparison into this file")
    parser.add_argument("--against", metavar="COMMIT", help="compare this checkout with a commit")
    parser.add_argument("--tamarin", metavar="FOLDER", help="run Tamarin on the models in a folder")
    parser.add_argument("--loading", metavar="MODEL", help="have Tamarin only load this model")
    parser.add_argument("--dialogues", metavar="FOLDER", help="audit and answer saved dialogues")
    given = parser.parse_args()
    everything = not any(value for option, value in vars(given).items() if option != "plot")
    if given.tamarin:
        tamarin.on_models(given.tamarin)
    if given.loading:
        tamarin.loading(given.loading)
    if given.dialogues:
        dialogues.beside_maude(given.dialogues)
    if given.against:
        against(given.against)
    for figure in FIGURES if everything else given.figure or []:
        FIGURES[figure]()
    if given.files or given.solver or everything:
        problems = problems_in(given.files) if given.files else own_problems()
        solvers = given.solver or (list(SOLVERS) if given.files else HEADLINE)
        results = compare(problems, solvers)
        if path := given.plot or (everything and EXAMPLES.parent / "internals/benchmarks.png"):
            from tests.benchmarks.plot import plot  # Late, so that it weighs on no measurement.

            plot([problem.name or "unnamed" for problem in problems], results, path)
    for path in THEORY_FILES if everything else []:
        print(f"\n{path.name}")
        compare(problems_in([path]), HEADLINE)


if __name__ == "__main__":
    try:
        main()
    except XorunifyError as error:
        sys.exit(f"error: {error}")
