"""The figures other than the comparison with Maude: Table 1, growth, the cost of the oracle."""

import time

from tests.benchmarks import beyond, calls, commands, families, variants
from tests.benchmarks.checkers import checkers
from tests.benchmarks.dialogues import long_dialogues
from tests.benchmarks.maude_files import long_files
from tests.benchmarks.measuring import cell, compare_sizes, duration, header, measure, row
from tests.support import PAPER
from tests.theories import LATER_THEORIES, THEORIES, distinct_problems, many_theories
from xorunify import parse_problem, unify

_PATIENT = 300


def table_1():
    header("Table 1, not minimized", "optimized", "without identification")
    for problem in PAPER:
        options = {"algorithm": "optimized", "minimize": False}
        settings = options, options | {"without": ["identification"]}
        cells = (cell(measure(calls.ours, problem, s, limit=_PATIENT)) for s in settings)
        row(problem.name, *cells)


def growth():
    header("guided", "n = 100", "n = 1,000", "ratio", "verified: 100", "1,000", "ratio")
    for family in families.NEAR_LINEAR:
        cells = []
        for verify in False, True:
            cells += _ratio(*compare_sizes(*(_guided(family(n), verify) for n in (100, 1000))))
        row(family.__name__, *cells)

    header("time a unifier", "8 pairs", "12 pairs", "ratio")
    for verify in False, True:
        small, large = compare_sizes(*(_guided(families.pairs(n), verify) for n in (8, 12)))
        row("verified" if verify else "guided", *_ratio(small / 105, large / 10_395))

    header("pairs", "guided", "verified")
    for n in 9, 99, 12:
        problem = parse_problem(families.pairs(n))
        row(str(n), *(cell(measure(calls.ours, problem, {"verify": v})) for v in (False, True)))


def _guided(text, verify):
    return calls.ours(parse_problem(text), {"verify": verify})


def _ratio(small, large):
    return [duration(small), duration(large), f"{large / small:.1f}"]


def e_graph():
    def reversed_sums(nodes):
        summands = [f"f(inv(c{i}))" for i in range(nodes // 3)]
        text = f"{' + '.join(summands)} =? {' + '.join(reversed(summands))}"
        return calls.comparing(parse_problem(text))

    header("equal: a small query", "6,000 nodes", "60,000 nodes", "ratio")
    small = measure(calls.comparing, parse_problem("f(a + X) + a =? a + inv(inv(f(X + a)))"))
    row(duration(small.seconds), *_ratio(*compare_sizes(*map(reversed_sums, (6_000, 60_000)))))


def theories():
    """The same solves, in rounds under all the theories, and under one theory after the other."""
    header("a verified solve", "one theory at a time", "20 in turn", "ratio", "peak")
    texts = [str(parse_problem("h(X + a) + b =? b + h(c)", theory=t)) for t in many_theories(20)]
    for title, problems in ("parsed", list(map(parse_problem, texts))), ("from text", texts):
        both = (calls.in_turn(problems, repeats) for repeats in (10, 1))
        alone, mixed = compare_sizes(*both)
        peak = measure(calls.in_turn, problems, 1).megabytes
        row(title, *_ratio(alone / 200, mixed / 200), f"{peak:.0f} MB")


def oracle():
    header("paper-5: verified solve", "check", "ratio")
    problem = parse_problem(families.pairs(10))
    row(*_ratio(*compare_sizes(calls.ours(problem, {}), calls.checking(problem))))
    header("check: 100 instances", "1,000 instances", "ratio")
    row(*_ratio(*compare_sizes(*map(calls.checking_instances, (100, 1000)))))


def rules():
    header("rules", "n = 50", "n = 500", "ratio", "verified: 50", "500", "ratio", "500 alone")
    for family in families.decryptions, families.projections:
        cells = []
        for verify in False, True:
            cells += _ratio(*compare_sizes(*(_guided(family(n), verify) for n in (50, 500))))
        row(family.__name__, *cells, cell(measure(calls.ours, parse_problem(family(500)), {})))


def powers():
    header("a shared key: time a unifier", "5 parties", "7 parties", "ratio")
    for verify in False, True:
        small, large = compare_sizes(*(_guided(families.shared_key(n), verify) for n in (5, 7)))
        row("verified" if verify else "guided", *_ratio(small / 120, large / 5040))
    _alone("a chain of 500 links", families.power_chain(500))
    _generated("exponentiation", "everything")
    header("verified", "paper-5", "five tied orbits", "ratio")
    for theory in "exponentiation", "diffie-hellman":
        texts = families.pairs(10), families.tied_orbits(5, theory)
        row(theory, *_ratio(*compare_sizes(*(_guided(text, True) for text in texts))))


def bags():
    header("X ++ Y: time a unifier", "8 constants", "12 constants", "ratio")
    for verify in False, True:
        small, large = compare_sizes(
            *(_guided(families.split_constants(n), verify) for n in (8, 12))
        )
        row("verified" if verify else "guided", *_ratio(small / 254, large / 4094))
    _growth_of(families.keys_pick_partners, 10, 40)
    _generated("multisets", "two-ac-symbols")


def tied_bags():
    header("n = 200 against n = 20", "unverified", "verified", "proved and checked")
    for family in families.TIED_BAGS:
        problems = [parse_problem(family(n)) for n in (20, 200)]
        pairs = [[calls.ours(p, {"verify": verify}) for p in problems] for verify in (False, True)]
        times = (
            compare_sizes(*pair) for pair in (*pairs, map(calls.proving_and_checking, problems))
        )
        row(family.__name__, *(f"{large / small:.1f}, {duration(large)}" for small, large in times))


def reducing():
    """These are the costs of making a kernel short, and of making a set of unifiers minimal."""
    header("unverified", "integer_system(18)", "lattice.xu", "ratio")
    texts = families.integer_system(18), families.LATTICE
    row("18 variables", *_ratio(*compare_sizes(*(_guided(text, False) for text in texts))))
    _growth_of(families.dense_kernel, 10, 30)
    header("unverified", "search alone", "search and minimizing", "ratio")
    problem = parse_problem(families.THREE_KEYS)
    both = (calls.ours(problem, {"verify": False, "minimize": m}) for m in (False, True))
    row("three keys", *_ratio(*compare_sizes(*both)))


def products():
    _growth_of(families.integer_system, 6, 30)
    _alone("30 equations between products", families.integer_system(30))
    _alone("a chain of 200 links", families.power_chain(200, "diffie-hellman"))
    header("a sum of six powers, unverified")
    row(cell(measure(calls.ours, parse_problem(families.SIX_POWERS), {"verify": False})))
    _generated("diffie-hellman", "tamarin")


def _growth_of(family, small, large):
    header(family.__name__, f"n = {small}", f"n = {large}", "ratio")
    for verify in False, True:
        times = compare_sizes(*(_guided(family(n), verify) for n in (small, large)))
        row("verified" if verify else "guided", *_ratio(*times))


def _alone(title, text):
    header(f"{title}: unverified", "verified")
    problem = parse_problem(text)
    row(*(cell(measure(calls.ours, problem, {"verify": v}, limit=_PATIENT)) for v in (False, True)))


def _generated(*names):
    header("1,000 distinct problems of up to 24 symbols, verified", "median", "slowest", "which")
    for name in names:
        unify("X =? a", theory=(theory := (THEORIES | LATER_THEORIES)[name]))
        times = sorted((_once(p), str(p)) for p in distinct_problems(theory, 1000))
        slowest = "; ".join(times[-1][1].split("\n")[1:])
        row(name, duration(times[500][0]), duration(times[-1][0]), slowest)


def _once(problem):
    start = time.perf_counter()
    unify(problem)
    return time.perf_counter() - start


def choices():
    """Each cell is the worst over the first, the middle and the last place, and in one tuple."""
    header("n = 200 against n = 20", *families.CHOICES)
    layouts = (0, False), (0.5, False), (1, False), (1, True)
    for unsolvable in families.UNSOLVABLE:
        cells = []
        for kind in families.CHOICES:
            ratios = []
            for layout in layouts:
                texts = (families.independent(n, kind, unsolvable, *layout) for n in (20, 200))
                small, large = compare_sizes(*(_guided(t, True) for t in texts), seconds=0.2)
                ratios.append((large / small, large))
            cells.append(f"{max(ratios)[0]:.1f}, {duration(max(ratios)[1])}")
        row(unsolvable, *cells)


def peaks():
    commands.peaks()
    header("calls of unify, each with new names", "peak")
    for count in 5_000, 100_000:
        row(f"{count:,}", f"{measure(calls.many, count, limit=3 * _PATIENT).megabytes:.0f} MB")


FIGURES = {
    "table-1": table_1,
    "growth": growth,
    "e-graph": e_graph,
    "theories": theories,
    "oracle": oracle,
    "rules": rules,
    "powers": powers,
    "bags": bags,
    "tied-bags": tied_bags,
    "products": products,
    "reducing": reducing,
    "choices": choices,
    "variants": variants.beside_maude,
    "beyond": beyond.beside_maude,
    "checkers": checkers,
    "commands": commands.times,
    "maude-files": long_files,
    "long-dialogues": long_dialogues,
    "peaks": peaks,
}
