"""The suite's table, and how it stands against the targets."""

from collections.abc import Iterable, Iterator, Sequence
from statistics import geometric_mean

from benchmarks.measuring import markdown, rounded, verdict
from benchmarks.suite import CUTS_RATIO, STUDIO_RATIO, STUDIO_SLOW, Outcome, Timing

_HEADER = ("problem", "n", "seconds", "LPs", "in HiGHS", "MB", "MILP", "ratio")
_HEADER += ("minimal", "cuts", "ratio", "Studio", "ratio")
_HIGHS_SHARE = 0.7

Race = tuple[str, Timing, Timing]  # its name, our time and the peer's


def results_table(outcomes: Iterable[Outcome]) -> str:
    """Each ratio is the peer's time over ours; the cuts are set against our minimal list."""
    return markdown(
        _HEADER,
        (
            (
                *(outcome.name, row.n, _seconds(row.ours)),
                *(
                    (f"{row.lps:,}", f"{row.highs_share:.0%}", f"{row.megabytes:.0f}")
                    if row.megabytes
                    else ("", "", "")
                ),
                *(_seconds(row.milp), ratio(row.ours, row.milp)),
                *(_seconds(row.minimal), _seconds(row.cuts), ratio(row.minimal, row.cuts)),
                *(_seconds(row.studio), ratio(row.ours, row.studio)),
            )
            for outcome in outcomes
            for row in outcome.rows
        ),
    )


def _seconds(timing: Timing | None) -> str:
    return "" if timing is None else ("" if timing.finished else "> ") + rounded(timing.seconds)


def ratio(ours: Timing | None, peer: Timing | None) -> str:
    if ours is None or peer is None or not (ours.finished or peer.finished):
        return ""
    sign = "< " if not ours.finished else "" if peer.finished else "> "
    return sign + rounded(peer.seconds / ours.seconds)


def targets(outcomes: Sequence[Outcome]) -> Iterator[str]:
    """A line for each target that the run has figures for."""
    rows = [(f"{o.name} (n = {row.n})", row) for o in outcomes for row in o.rows]
    yield from _at_least(
        f"{STUDIO_RATIO} times as fast as Studio's solver where it needs over {STUDIO_SLOW:g} s",
        STUDIO_RATIO,
        [
            (name, row.ours, row.studio)
            for name, row in rows
            if row.studio and (row.studio.seconds > STUDIO_SLOW or not row.studio.finished)
        ],
    )
    yield from _at_least(
        f"{CUTS_RATIO} times as fast as the MILP with cuts",
        CUTS_RATIO,
        [(name, row.minimal, row.cuts) for name, row in rows if row.minimal and row.cuts],
    )
    bests = [
        (o.name, row.ours, row.milp)
        for o in outcomes
        for row in o.rows
        if row.milp and o.has_fixed_costs
    ]
    yield from _at_least("The best nowhere in more than twice the MILP's time", 0.5, bests)
    if proven := [ours.seconds / peer.seconds for _, ours, peer in bests if ours.finished]:
        mean = geometric_mean(proven)
        yield (
            f"The best in half of the MILP's time: {verdict(mean <= 0.5)}; the geometric mean is "
            f"{mean:.2f} over {len(proven)} problems with fixed costs, a capped MILP at its cap"
        )
    if shares := {name: row.highs_share for name, row in rows if row.n == 100 and row.lps}:
        low = [f"{name} {share:.0%}" for name, share in shares.items() if share < _HIGHS_SHARE]
        yield (
            f"{_HIGHS_SHARE:.0%} of the time for the 100 best inside HiGHS: "
            f"met in {len(shares) - len(low)} of {len(shares)}{_listed('MISSED', low)}"
        )
    if late := [name for name, row in rows if not row.ours.finished]:
        yield f"Not proven within the cap: {', '.join(late)}"


def _at_least(target: str, wanted: float, races: Sequence[Race]) -> Iterator[str]:
    missed, undecided = [], []
    for name, ours, peer in races:
        enough = peer.seconds >= wanted * ours.seconds
        if not (enough and ours.finished):
            group = missed if peer.finished and not enough else undecided
            group.append(f"{name} {ratio(ours, peer)}".strip())
    if races:
        yield (
            f"{target}: met in {len(races) - len(missed) - len(undecided)} of {len(races)}"
            f"{_listed('MISSED', missed)}{_listed('undecided at the cap', undecided)}"
        )


def _listed(label: str, items: Sequence[str]) -> str:
    return f"; {label}: {', '.join(items)}" if items else ""
