"""Runs pgraph and its peers on one problem, and checks every answer."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from math import inf
from typing import NamedTuple

import pgraph
from benchmarks import milp, properties
from benchmarks.families import generate
from benchmarks.measuring import fastest, peak_megabytes
from benchmarks.studio import run_studio

# The targets. A peer runs only as long as it takes to decide its own.
CUTS_RATIO = 10
STUDIO_RATIO = 100
STUDIO_SLOW = 10.0  # seconds; the ratio is asked only beyond this
_MARGIN = 1.05


class Settings(NamedTuple):
    counts: Sequence[int] = (1, 10, 100)
    peers: Sequence[str] = ("milp", "cuts")
    best_cap: float = 200.0  # seconds for the single best: ours and the MILP's
    cap: float = 40.0  # for each of our longer lists
    peer_cap: float = 25.0  # for the MILP with cuts, and for Studio's solver
    studio: Sequence[str] = ()


class Timing(NamedTuple):
    seconds: float
    finished: bool = True  # otherwise it needs more than `seconds`


@dataclass
class Row:
    """Our search for the `n` best, and the peers' times for the same."""

    n: int
    ours: Timing
    lps: int = 0
    highs_share: float = 0.0
    megabytes: float = 0.0
    minimal: Timing | None = None  # our minimal list, which is what the cuts give
    milp: Timing | None = None
    cuts: Timing | None = None
    studio: Timing | None = None


@dataclass
class Outcome:
    name: str
    has_fixed_costs: bool
    rows: list[Row] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)  # ours
    notes: list[str] = field(default_factory=list)  # the peers'


def measure(
    name: str, problem: pgraph.Problem, settings: Settings, expected: Sequence[float] = ()
) -> Outcome:
    """Time and check one plain problem. `expected` holds its best costs, where they are known."""
    warm_up = generate("layered", 9)
    pgraph.solve(warm_up)
    milp.best(warm_up, 10)
    # A minimum size that costs something is how some real files state a fixed cost.
    fixed = any(properties.yearly_costs(u)[0] or u.min_size for u in problem.units.values())
    outcome = Outcome(name, fixed)
    lists = _time_ours(problem, settings, outcome)
    if lists:
        _check_lists(problem, settings, outcome, lists, expected)
    best = next(iter(lists.values()), None)
    if "milp" in settings.peers:
        _time_milp(problem, settings, outcome, best)
    if "cuts" in settings.peers:
        _time_cuts(problem, settings, outcome)
    if "studio" in settings.peers:
        _time_studio(problem, settings, outcome, best)
    return outcome


def _solve(
    problem: pgraph.Problem, n: int, settings: Settings, minimal: bool = False
) -> tuple[Timing, pgraph.Ranking]:
    cap = settings.best_cap if n == 1 else settings.cap
    seconds, ranking = fastest(partial(pgraph.solve, problem, n, minimal=minimal, time_limit=cap))
    if ranking.status == "interrupted":
        raise KeyboardInterrupt
    return Timing(cap, False) if ranking.status == "time_limit" else Timing(seconds), ranking


def _time_ours(
    problem: pgraph.Problem, settings: Settings, outcome: Outcome
) -> dict[int, pgraph.Ranking]:
    """The lists that were proven in time, by n."""
    lists = {}
    for n in sorted(set(settings.counts)):
        last = outcome.rows[-1].ours if outcome.rows else None
        if last and (not last.finished or last.seconds > settings.cap):
            outcome.rows.append(Row(n, Timing(last.seconds, False)))  # more cannot take less
            continue
        timing, ranking = _solve(problem, n, settings)
        share = ranking.effort.lp_seconds / timing.seconds
        outcome.rows.append(Row(n, timing, ranking.effort.lps, share, peak_megabytes()))
        outcome.faults += properties.ranking_faults(problem, ranking)
        if timing.finished:
            lists[n] = ranking
    return lists


def _check_lists(
    problem: pgraph.Problem,
    settings: Settings,
    outcome: Outcome,
    lists: dict[int, pgraph.Ranking],
    expected: Sequence[float],
) -> None:
    most = max(lists)
    longest = lists[most]
    outcome.faults += properties.cost_faults(longest, expected, "the stored list")
    if len(longest) < min(most, len(expected)):
        outcome.faults.append(f"{len(longest)} structures, but the stored list is longer")
    shorter = {n: ranking for n, ranking in lists.items() if n < most}
    if (half := most // 2) and half not in lists:
        timing, ranking = _solve(problem, half, settings)
        shorter |= {half: ranking} if timing.finished else {}
    for n, ranking in shorter.items():
        outcome.faults += properties.prefix_faults(ranking, n, longest)


def _agrees(solutions: Sequence[pgraph.Solution], index: int, answer: milp.Answer) -> bool:
    if index >= len(solutions):
        return answer.high == inf
    # The MILP's own cost is good only to its feasibility tolerance.
    return properties.within(solutions[index].cost, answer.low, answer.high, 1e-7)


def _time_milp(
    problem: pgraph.Problem, settings: Settings, outcome: Outcome, best: pgraph.Ranking | None
) -> None:
    seconds, answer = fastest(partial(milp.best, problem, settings.best_cap))
    if outcome.rows[0].n == 1:
        outcome.rows[0].milp = Timing(min(seconds, settings.best_cap), answer.finished)
    if best is not None and not _agrees(best, 0, answer):
        ours = best[0].cost if best else best.status
        outcome.faults.append(f"the best is {ours}; the MILP's is in {answer.low}..{answer.high}")


def _time_cuts(problem: pgraph.Problem, settings: Settings, outcome: Outcome) -> None:
    """One run of the peer gives its time for every n."""
    rows = [row for row in outcome.rows if row.n > 1 and row.ours.finished]
    longest = None
    for row in rows:
        row.minimal, ranking = _solve(problem, row.n, settings, minimal=True)
        outcome.faults += properties.ranking_faults(problem, ranking)
        if row.minimal.finished:
            outcome.faults += properties.minimal_faults(ranking)
            longest = row.n, ranking
    if longest is None:
        return
    slowest = max(row.minimal.seconds for row in rows if row.minimal)
    cap = min(settings.peer_cap, max(1.0, _MARGIN * CUTS_RATIO * slowest))
    times, answers = [], []
    for seconds, answer in milp.with_cuts(problem, cap):
        times.append(seconds)
        answers.append(answer)
        if len(times) == rows[-1].n:
            break
    exhausted = bool(answers) and answers[-1].high == inf
    for row in rows:
        done = exhausted or len(times) >= row.n
        row.cuts = Timing(times[: row.n][-1]) if done else Timing(cap, False)
    n, ours = longest
    for index, answer in enumerate(answers[:n]):
        if not _agrees(ours, index, answer):
            outcome.notes.append(f"the MILP with cuts differs from rank {index + 1} on")
            break


def _time_studio(
    problem: pgraph.Problem, settings: Settings, outcome: Outcome, best: pgraph.Ranking | None
) -> None:
    """Where it cannot finish one list, it is not asked for the longer ones."""
    rows = [row for row in outcome.rows if row.n > 1 and row.ours.finished]
    slowest = max((row.ours.seconds for row in rows), default=0)
    cap = min(settings.peer_cap, _MARGIN * max(STUDIO_SLOW, STUDIO_RATIO * slowest))
    for row in rows:
        row.studio = Timing(cap, False)
    for row in rows:
        run = run_studio(settings.studio, problem, row.n, cap)
        if run is None:
            return
        row.studio = Timing(run.seconds)
        if best and not (run.costs and properties.within(best[0].cost, *[run.costs[0]] * 2, 1e-5)):
            outcome.notes.append(f"Studio's {row.n} best begin with another cost: {run.costs[:1]}")
