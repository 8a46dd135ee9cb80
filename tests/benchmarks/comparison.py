"""Our algorithms beside Maude, problem by problem."""

from statistics import geometric_mean

from tests.benchmarks import calls
from tests.benchmarks.measuring import cell, header, measure, row
from xorunify import InputError, iter_unifiers

SOLVERS = {
    **{
        f"{algorithm}{suffix}": (calls.ours, {"algorithm": algorithm, "verify": verify})
        for algorithm in ("guided", "optimized", "general")
        for suffix, verify in (("", False), ("-verified", True))
    },
    "proved": (calls.proving_and_checking,),
    "maude": (calls.maude, False),
    "maude-filtered": (calls.maude, True),
}
HEADLINE = ["guided", "guided-verified", "proved", "maude-filtered"]
RATIOS = [
    ("maude-filtered", "guided"),
    ("maude-filtered", "guided-verified"),
    ("proved", "guided-verified"),
]


def refuses(solver, problems):
    """The paper's algorithms do not cover every theory."""
    prepare, *options = SOLVERS[solver]
    try:
        for problem in problems if prepare is calls.ours else []:
            iter_unifiers(problem, options[0]["algorithm"])  # It refuses before it searches.
    except InputError as error:
        print(f"{solver} is left out: {str(error).splitlines()[0]}")
        return True
    return False


def compare(problems, solvers):
    """Prints the table, and returns each solver's measurements."""
    solvers = [solver for solver in solvers if not refuses(solver, problems)]
    print("\nEach cell: time, peak memory of the process, number of unifiers.")
    header("problem", *solvers)
    results = {solver: [] for solver in solvers}
    for problem in problems:
        found = {}
        for solver in solvers:
            prepare, *options = SOLVERS[solver]
            unverified = found.get(solver.removesuffix("-verified"))
            hopeless = unverified is not None and unverified.result is None
            found[solver] = unverified if hopeless else measure(prepare, problem, *options)
            results[solver].append(found[solver])
        row(problem.name or "unnamed", *map(cell, found.values()))
        sizes = {m.result for solver, m in found.items() if solver != "maude"} - {None}
        if len(sizes) > 1:
            print(f"the minimal sets of {problem.name} differ in size")
    print()
    for slow, fast in RATIOS:
        if slow in results and fast in results:
            pairs = zip(results[slow], results[fast], strict=True)
            ratios = [s.seconds / f.seconds for s, f in pairs]
            print(
                f"{slow} / {fast}: geometric mean {geometric_mean(ratios):,.2f}, "
                f"least {min(ratios):,.2f}, most {max(ratios):,.1f}, "
                f"below 1 on {sum(ratio < 1 for ratio in ratios)} of {len(ratios)}"
            )
    return results
