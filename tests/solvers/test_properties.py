"""MSG, SSG and ABB against a brute force, on random problems."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pgraph
from tests.solvers import brute_force
from tests.solvers.random_problems import FEATURES, problems


def assert_ranks(problem, ranking, ranked, n=None):
    if ranked is None:
        assert (ranking.status, len(ranking)) == ("unbounded", 0)
        return
    assert ranking.status == ("optimal" if ranked else "infeasible")
    assert [s.cost for s in ranking] == pytest.approx(sorted(ranked.values())[:n], abs=1e-6)
    assert len({frozenset(s.units) for s in ranking}) == len(ranking)
    for rank, solution in enumerate(ranking, 1):
        assert (solution.rank, solution.proven) == (rank, True)
        assert solution.cost == pytest.approx(ranked[frozenset(solution.units)], abs=1e-6)
        brute_force.check_solution(problem, solution)
    keys = [(s.cost, len(s.units), sorted(s.units)) for s in ranking]
    assert keys == sorted(keys)


@given(problems())
def test_msg_is_the_union_of_the_sets_that_meet_the_axioms(problem):
    meeting = [
        s for s in brute_force.subsets(problem.units) if brute_force.meets_axioms(problem, s)
    ]
    union = set().union(*meeting)
    maximal = pgraph.msg(problem)
    assert set(maximal.units) == union
    assert set(maximal.materials) == set().union(*brute_force.made_and_consumed(problem, union))
    assert set(maximal.dropped_units) == set(problem.units) - union
    assert bool(maximal.missing_products) == (not meeting)


@given(problems())
def test_ssg_gives_each_structure_once(problem):
    found = sorted(structure.units for structure in pgraph.ssg(problem))
    assert found == sorted(tuple(sorted(units)) for units in brute_force.structures(problem))


@pytest.mark.parametrize("feature", FEATURES)
@settings(max_examples=15)
@given(data=st.data())
def test_abb_and_ssg_lp_equal_the_brute_force(feature, data):
    problem = data.draw(problems([feature]))
    ranked = brute_force.ranking(problem)
    minimal = ranked and brute_force.only_minimal(ranked)
    for algorithm, n in (("abb", None), ("abb", 1), ("abb", 3), ("ssg-lp", None), ("ssg-lp", 2)):
        assert_ranks(problem, pgraph.solve(problem, n, algorithm=algorithm), ranked, n)
        assert_ranks(
            problem, pgraph.solve(problem, n, algorithm=algorithm, minimal=True), minimal, n
        )


@settings(max_examples=60)
@given(problems(), st.sampled_from([0, 10, 100]), st.permutations(["U0", "U1", "U2"]))
def test_what_ifs_filter_the_ranking(problem, percent, names):
    ranked = brute_force.ranking(problem)
    if ranked is None:
        assert pgraph.solve(problem, None, within=percent).status == "unbounded"
        return
    required, forbidden, _ = names
    kept = {s: cost for s, cost in ranked.items() if required in s and forbidden not in s}
    assert_ranks(problem, pgraph.solve(problem, None, require=[required], forbid=[forbidden]), kept)
    best = min(ranked.values(), default=0)
    near = {
        s: cost for s, cost in ranked.items() if cost <= best + abs(best) * percent / 100 + 1e-7
    }
    assert_ranks(problem, pgraph.solve(problem, None, within=percent), near)


def restated(problem, rng, money, amount):
    """The problem with other names, in another order, and in other units of measure."""
    names = [*problem.materials, *problem.units]
    new = dict(
        zip(names, rng.sample([f"n{i}" for i in range(len(names))], len(names)), strict=True)
    )
    materials = [
        replace(
            m,
            name=new[m.name],
            price=m.price * money / amount,
            min=m.min * amount,
            max=m.max * amount,
        )
        for m in problem.materials.values()
    ]
    units = [
        replace(
            u,
            name=new[u.name],
            inputs={new[m]: rate for m, rate in u.inputs.items()},
            outputs={new[m]: rate for m, rate in u.outputs.items()},
            fixed_cost=u.fixed_cost * money,
            proportional_cost=u.proportional_cost * money / amount,
            min_size=u.min_size * amount,
            max_size=u.max_size * amount,
        )
        for u in problem.units.values()
    ]
    rng.shuffle(materials)
    rng.shuffle(units)
    groups = {key: [new[unit] for unit in group] for key, group in problem.exclusions.items()}
    return pgraph.Problem(materials, units, groups), new


@settings(max_examples=150)
@given(
    problems(),
    st.randoms(use_true_random=True),
    st.sampled_from([1e-9, 1e-3, 1, 7e8]),
    st.sampled_from([1e-6, 1, 3e5]),
)
def test_renaming_reordering_and_scaling_change_no_ranking(problem, rng, money, amount):
    other, new = restated(problem, rng, money, amount)
    before, after = pgraph.solve(problem, None), pgraph.solve(other, None)
    assert after.status == before.status
    expected = {frozenset(new[unit] for unit in s.units): s.cost for s in before}
    found = {frozenset(s.units): s.cost / money for s in after}
    assert found == pytest.approx(expected, rel=1e-8, abs=1e-6)


@given(problems(["ties"]))
def test_the_order_of_a_file_decides_no_tie(problem):
    backwards = pgraph.Problem(
        reversed(problem.materials.values()), reversed(problem.units.values()), problem.exclusions
    )
    first, second = (pgraph.solve(p, 2) for p in (problem, backwards))
    assert [dict(s.units) for s in first] == [dict(s.units) for s in second]
