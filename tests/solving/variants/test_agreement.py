"""The two algorithms agree with each other, with Maude, and with the definition of completeness."""

import random
from itertools import islice, permutations

import pytest

from tests.rewriting import naive
from tests.solving.variants import in_maude
from tests.solving.variants.terms import KNOWN, KNOWN_THEORY, distinct_terms, planted, within
from tests.support import count
from xorunify import VerificationError, check_variants, variables, variants
from xorunify.rewriting import table
from xorunify_normalize.terms.term import subterms

SHARDS = count(1, 8)
each_shard = pytest.mark.parametrize("shard", range(SHARDS))


def assert_equivalent(term, theory, ours, other):
    """The judge compares in both directions: it raises if ours do not cover `other`."""
    verdict = check_variants(term, other, theory=theory, require_minimal=True)
    assert (verdict.ok, len(other)) == (True, len(ours)), f"{term!r}\n{theory}\n{verdict}"


def candidates(shard, most):
    """Yields terms with their variants. Of the many that have just one, an eighth is enough."""
    for number, (term, theory) in enumerate(distinct_terms(shard, SHARDS)):
        ours = within(30_000, term, theory, "cases")
        if ours and len(ours) <= most and (ours[1:] or number % 8 == 0):
            yield term, theory, ours


@pytest.mark.parametrize("name", KNOWN)
def test_a_term_has_its_known_number_of_variants(name):
    _, term, size = KNOWN[name]
    found = variants(term, theory=KNOWN_THEORY)
    assert (len(found), len(set(found)), len(KNOWN)) == (size, size, 33)
    assert not found[0].substitution
    if size < 30:
        assert_equivalent(
            term, KNOWN_THEORY, found, variants(term, "narrowing", theory=KNOWN_THEORY)
        )


@pytest.mark.scaled
@each_shard
def test_cases_and_narrowing_agree(shard):
    total, sizes, too_hard = count(45, 1250), [], 0
    wanted = {True: total // 3 + 1, False: total - total // 3 - 1}
    for term, theory, ours in candidates(shard, most=count(25, 150)):
        if not wanted[len(ours) >= 10]:
            continue
        if (other := within(count(20_000, 300_000), term, theory, "narrowing")) is None:
            too_hard += 1
            continue
        assert_equivalent(term, theory, ours, other)
        assert len(variants(term, theory=theory)) == len(ours)  # This verifies ours.
        wanted[len(ours) >= 10] -= 1
        sizes.append(len(ours))
        if len(sizes) == total:
            break
    many = sum(size >= 10 for size in sizes)
    print(f"{total} distinct terms, {many} with ten or more variants, {max(sizes)} at most")
    print(f"{sizes.count(1)} have one; narrowing ran out of steps on {too_hard} others")


@pytest.mark.scaled
@each_shard
def test_maude_agrees(shard):
    total, sizes, asked = count(20, 250), [], 0
    source = candidates(shard, most=count(25, 300))
    while len(sizes) < total:
        batch = list(islice(source, total - len(sizes)))
        replies = in_maude.ask([(term, theory) for term, theory, _ in batch], count(1, 3))
        asked += len(batch)
        for (term, theory, ours), reply in zip(batch, replies, strict=True):
            if reply is not None:
                assert_equivalent(term, theory, ours, reply)
                sizes.append(len(ours))
        assert asked < 3 * total
    many = sum(size >= 10 for size in sizes)
    print(f"Maude answered {total} of {asked} distinct terms, {many} with ten or more variants")


def row(own, substitution, term):
    return [*(substitution.get(x, x) for x in own), term]


def covering(term, theory, found, generator, tries):
    """Yields planted normal substitutions, each with the position of a variant that covers it."""
    own = variables(term)
    rows = [row(own, variant.substitution, variant.term) for variant in found]
    for theta in dict.fromkeys(planted(term, theory, generator) for _ in range(tries)):
        target = row(own, theta, *naive.rewritten([theta.apply(term)], theory))
        if max(len(t.args) for t in subterms(target)) < 9:  # The naive matcher is exponential.
            yield theta, next((n for n, r in enumerate(rows) if naive.subsumes(r, target)), None)


@pytest.mark.scaled
@each_shard
def test_a_planted_substitution_is_covered_without_rewriting(shard):
    generator, covers, total = random.Random(shard), [], count(30, 500)
    for term, theory, ours in islice(candidates(shard, most=count(60, 1000)), total):
        for theta, position in covering(term, theory, ours, generator, 8):
            assert position is not None, f"{term!r}\n{theory}\n{theta}"
            covers.append(position)
    rewriting = sum(map(bool, covers))
    assert rewriting > len(covers) / 3 > total
    print(f"{total} distinct terms, {len(covers)} substitutions, {rewriting} make the term rewrite")


@pytest.mark.scaled
@each_shard
def test_no_variant_is_an_instance_of_another(shard):
    """Both algorithms minimize behind the same index, so this asks the naive matcher."""
    for term, theory, ours in islice(candidates(shard, most=30), count(25, 250)):
        rows = [row(variables(term), v.substitution, v.term) for v in ours]
        assert not any(naive.subsumes(*pair) for pair in permutations(rows, 2)), (term, theory)
        unminimized = variants(term, minimize=False, theory=theory)
        verdict = check_variants(term, unminimized, theory=theory)
        assert (verdict.ok, verdict.minimal) == (True, len(unminimized) == len(ours))


@pytest.mark.parametrize(
    ("row_of_table", "term"),
    [
        ("of_sum", "X + Y + a"),
        ("of_product", "mult(X, a)"),
        ("of_power", "exp(X, a)"),
        ("of_rules", "sdec(X, Y)"),
        ("of_rules", "inv(X)"),
    ],
)
def test_the_comparison_fails_without_any_case_that_gives_a_variant(
    row_of_table, term, monkeypatch
):
    """Each term takes one step, so each of its variants comes from a case of its own."""
    other = variants(term, "narrowing", theory=KNOWN_THEORY)
    whole, failures = getattr(table, row_of_table), 0
    for removed in range(2 * len(other)):

        def without_one(*args, removed=removed):
            return (case for number, case in enumerate(whole(*args)) if number != removed)

        monkeypatch.setattr(table, row_of_table, without_one)
        try:
            assert_equivalent(term, KNOWN_THEORY, variants(term, theory=KNOWN_THEORY), other)
        except VerificationError as error:
            failures += "own set misses" in str(error)
    assert failures == len(other) > 1
