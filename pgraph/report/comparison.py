"""The structures side by side: the ranking table, the cost chart and the unit-by-rank grid."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, combinations, pairwise
from math import isclose

from pgraph.model.problem import Problem
from pgraph.model.results import Solution
from pgraph.report.charts import stacked_bars
from pgraph.report.grouping import Grouping
from pgraph.report.markup import counted, escape, figure, shortened
from pgraph.report.page import note
from pgraph.report.scene import Key, material_key, unit_key

_CELL_LETTERS = 64
_EMISSION_COLUMNS = 3
_CHART_RANKS = 40
_GRID_RANKS = 50
_GRID_ROWS = 300
_SHARED_ROWS = 8
_SHARED_LETTERS = 1200


def cost_heading(measures: Mapping[str, str]) -> str:
    money, time = measures.get("money"), measures.get("time")
    return f"Cost ({'/'.join(filter(None, (money, time)))})" if money else "Cost"


def cost_texts(solutions: Sequence[Solution]) -> list[str]:
    """The costs with a common number of decimals, enough to tell apart those that differ."""
    costs = [solution.cost for solution in solutions]
    if not 1e-4 < max(map(abs, costs)) < 1e15:
        return [figure(cost, 10) for cost in costs]
    steps = [(a, b) for a, b in pairwise(costs) if not isclose(a, b, rel_tol=1e-9)]
    least = max(len(figure(cost, 5).partition(".")[2]) for cost in costs if abs(cost) > 1e-4)
    decimals = next(
        (d for d in range(least, 12) if all(round(a, d) != round(b, d) for a, b in steps)), 12
    )
    return [f"{cost:z,.{decimals}f}" for cost in costs]


def ranking_table(solutions: Sequence[Solution], measures: Mapping[str, str]) -> str:
    best = solutions[0]
    emissions = list(dict.fromkeys(name for s in solutions for name in s.emissions))
    emissions = emissions[:_EMISSION_COLUMNS]
    header = ["Rank", cost_heading(measures), "Gap", *emissions, "Units"]
    head = "".join(f'<th class="number">{escape(title)}</th>' for title in header)
    rows = []
    for index, (solution, cost) in enumerate(zip(solutions, cost_texts(solutions), strict=True)):
        cells = [
            f"{solution.rank}{'' if solution.proven else '*'}",
            cost,
            _gap(solution.cost, best.cost) if index else "",
            *(figure(solution.emissions.get(name, 0)) for name in emissions),
            f"{len(solution.units):,}",
        ]
        if index:
            added = [name for name in solution.units if name not in best.units]
            dropped = [name for name in best.units if name not in solution.units]
            letters = _CELL_LETTERS // 2 + 8 if added and dropped else _CELL_LETTERS
            names = _chips(added, "added", "+", letters) + _chips(
                dropped, "dropped", "\u2212", letters
            )
        else:
            names = _chips(best.units, "kept") or "Nothing is built"
        numbers = "".join(f'<td class="number">{cell}</td>' for cell in cells)
        rows.append(f'<tr data-choose="{index}" tabindex="0">{numbers}<td>{names}</td></tr>')
    html = (
        f'<div class="scroll"><table class="ranking"><thead><tr>{head}'
        f"<th>The best, and changes from it</th></tr></thead><tbody>{''.join(rows)}</tbody>"
        "</table></div>"
    )
    if not all(solution.proven for solution in solutions):
        html += note("* Feasible, but the search stopped before it could prove this rank.")
    return html


def cost_chart(problem: Problem, solutions: Sequence[Solution], grouping: Grouping) -> str:
    shown = solutions[:_CHART_RANKS]
    costs: dict[Key, list[float]] = defaultdict(lambda: [0.0] * len(shown))
    for key_of, field in ((material_key, "material_costs"), (unit_key, "unit_costs")):
        for index, solution in enumerate(shown):
            for name, cost in getattr(solution, field).items():
                costs[grouping.leader(key_of(name))][index] += cost
    series: dict[str, list[float]] = {}
    for key, values in costs.items():
        label = grouping.scene.nodes[key].label if key in grouping.scene.nodes else key[1]
        series[f"{label} (unit)" if label in series else label] = values
    ranks = [str(solution.rank) for solution in shown]
    return stacked_bars(
        ranks, series, x_label="Rank", y_label=cost_heading(problem.measures), width=580
    )


def swaps(solutions: Sequence[Solution]) -> Mapping[str, list[str]]:
    """For each unit, what replaces it, and nothing else, between two of the structures.

    Units that only ever appear together count as one, written "A + B".
    """
    ranks_of: dict[str, int] = defaultdict(int)  # bit sets
    for index, solution in enumerate(solutions):
        for name in solution.units:
            ranks_of[name] |= 1 << index
    teams: dict[int, list[str]] = defaultdict(list)
    for name, ranks in ranks_of.items():
        teams[ranks].append(name)
    held = [{ranks_of[name] for name in solution.units} for solution in solutions]
    partners: dict[int, dict[int, None]] = defaultdict(dict)
    for first, second in combinations(held, 2):
        if len(first) == len(second) and len(changed := first ^ second) == 2:
            one, other = changed
            partners[one][other] = partners[other][one] = None
    return {
        name: [" + ".join(teams[other]) for other in others]
        for ranks, others in partners.items()
        for name in teams[ranks]
    }


def unit_grid(solutions: Sequence[Solution]) -> str:
    shown = solutions[:_GRID_RANKS]
    uses: dict[str, int] = defaultdict(int)
    for solution in shown:
        for name in solution.units:
            uses[name] += 1
    shared = [name for name, count in uses.items() if count == len(shown)]
    varying = sorted((n for n in uses if uses[n] < len(shown)), key=lambda name: -uses[name])
    partners = swaps(shown)

    def row(name: str) -> str:
        cells = "".join(
            f'<td data-choose="{index}" class="in" title="Size {figure(s.units[name])}">●</td>'
            if name in s.units
            else f'<td data-choose="{index}"></td>'
            for index, s in enumerate(shown)
        )
        others = _chips(partners.get(name, ()), "kept")
        return f'<tr><th>{escape(name)}</th>{cells}<td class="swaps">{others}</td></tr>'

    def across(kind: str, content: str) -> str:
        return f'<tr class="{kind}"><td colspan="{len(shown) + 2}">{content}</td></tr>'

    head = "".join(f'<th data-choose="{i}">{s.rank}</th>' for i, s in enumerate(shown))
    listed = across(
        "band", f"In every structure: {counted(len(shared), 'unit') if shared else 'none'}"
    )
    if len(shared) > _SHARED_ROWS:
        listed += across("names", _chips(shared, "kept", letters=_SHARED_LETTERS))
    else:
        listed += "".join(map(row, shared))
    rest = across("band", f"In some structures: {counted(len(varying), 'unit')}")
    rest += "".join(map(row, varying[:_GRID_ROWS]))
    remark = "No two of these structures differ by one swap alone."
    if partners:
        remark = "A swap, with no other change, turns one of these structures into another."
    if len(shown) < len(solutions):
        remark += f" The grid covers the first {len(shown)} ranks."
    if len(varying) > _GRID_ROWS:
        remark += f" The {len(varying) - _GRID_ROWS:,} least used units are left out."
    return (
        f'<div class="scroll"><table class="grid"><thead><tr><th>Unit</th>{head}'
        f'<th class="swaps">{"Swaps with" * bool(partners)}</th></tr></thead>'
        f'<tbody class="shared">{listed}</tbody>'
        f"<tbody>{rest}</tbody></table></div>{note(remark)}"
    )


def _gap(cost: float, best: float) -> str:
    if isclose(cost, best, rel_tol=1e-9):
        return "tie"
    share = (cost - best) / abs(best) if best else 0
    return f"+{figure(100 * share, 2)}%" if 1e-5 < share < 100 else f"+{figure(cost - best, 3)}"


def _chips(names: Iterable[str], kind: str, sign: str = "", letters: int = _CELL_LETTERS) -> str:
    """As many of the names as fit in about so many letters, then the number of the rest."""
    names = list(names)
    fitting = max(1, sum(end <= letters for end in accumulate(len(name) + 2 for name in names)))
    fitting += fitting == len(names) - 1  # a last name takes little more room than "1 more"
    chips = [(shortened(name, 60), name) for name in names[:fitting]]
    if rest := names[fitting:]:
        chips.append((f"{len(rest):,} more", shortened(", ".join(rest), _SHARED_LETTERS)))
    return "".join(
        f'<span class="{kind}" title="{escape(hint)}">{sign}{escape(text)}</span> '
        for text, hint in chips
    )
