"""Times two large biogas studies, both on made-up data: `python -m benchmarks.biogas`.

region   2,000 sites, 12 periods and 100,000 road segments, from the files to the plan's JSON
hourly   examples/biogas/slovenia-hourly, and HiGHS's MILP solver on its expanded model

Exits with 1 if a study is not proven within its target, or the two solvers disagree.
"""

import argparse
import json
import random
import sys
import tempfile
import time
from math import ceil, sqrt
from pathlib import Path

import pgraph
from benchmarks import milp
from pgraph import biogas

HOURLY = Path(__file__).resolve().parents[1] / "examples/biogas/slovenia-hourly/study.toml"
_TARGET_SECONDS = {"region": 60, "hourly": 45}
_SIDE_DEGREES = 1.0, 0.7  # some 80 km each way
_CORNER = 18.0, 45.0
_AMOUNTS = {
    "cattle manure": ("heads", 20, 400),
    "wheat straw": ("area_ha", 20, 300),
    "maize stover": ("area_ha", 10, 100),
    "grape pressings": ("processed_t", 50, 900),
    "spent grain": ("tonnes", 20, 300),
}
_STUDY = """name = "A made-up region"
periods = "months"
sites = {{ file = "sites.csv" }}
roads = {{ file = "roads.geojson" }}
demand = {{ biogas_gj = {demand} }}
transport = {{ fuel_price = 1.5 }}
ghg = {{ savings = 0.8 }}
pretreatments.alkali = {{ cost_per_t = 10, e_p = 4 }}

[feedstocks.wheat_straw]
yield_t_ha = 6
baled = true
pretreatments = ["alkali"]
storage = {{ cost_per_t = 4, loss_per_month = 0.005 }}

[feedstocks.maize_stover]
yield_t_ha = 8
baled = true
storage = {{ cost_per_t = 4, loss_per_month = 0.01 }}
"""


def write_region(folder: Path, sites: int = 2000, segments: int = 100_000, seed: int = 1) -> Path:
    """A jittered grid of roads, a tenth of them one-way, with sites scattered over it."""
    rng = random.Random(seed)
    side = ceil(sqrt(segments / 2)) + 1

    def position(east: float, north: float) -> list[float]:
        shares = zip(_CORNER, _SIDE_DEGREES, (east, north), strict=True)
        return [round(corner + span * share, 6) for corner, span, share in shares]

    def jittered(index: int) -> float:
        return (index + rng.uniform(-0.3, 0.3)) / (side - 1)

    nodes = {(i, j): position(jittered(i), jittered(j)) for i in range(side) for j in range(side)}
    roads = [
        {
            "type": "Feature",
            "properties": {
                "highway": "tertiary",
                "oneway": rng.choice(["no"] * 18 + ["yes", "-1"]),
            },
            "geometry": {"type": "LineString", "coordinates": [nodes[i, j], nodes[end]]},
        }
        for i, j in nodes
        for end in ((i + 1, j), (i, j + 1))
        if end in nodes
    ]
    layer = json.dumps({"type": "FeatureCollection", "features": roads})
    (folder / "roads.geojson").write_text(layer, encoding="utf-8")
    columns = list(dict.fromkeys(column for column, _, _ in _AMOUNTS.values()))
    lines = [f"site,feedstock,lon,lat,price,{','.join(columns)}"]
    for number in range(sites):
        feedstock, (own, least, most) = rng.choice(list(_AMOUNTS.items()))
        price = round(rng.uniform(2, 6) if own == "heads" else rng.uniform(15, 35), 2)
        amounts = [rng.randint(least, most) if column == own else "" for column in columns]
        cells = [f"S{number}", feedstock, *position(rng.random(), rng.random()), price, *amounts]
        lines.append(",".join(map(str, cells)))
    (folder / "sites.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    study = folder / "study.toml"
    study.write_text(_STUDY.format(demand=300 * sites), encoding="utf-8")
    return study


def _timed(name: str, path: Path) -> tuple[biogas.Plans, bool]:
    start = time.perf_counter()
    study = biogas.read_study(path)
    problem = study.problem
    built = time.perf_counter() - start
    plans = biogas.plan(study, time_limit=10 * _TARGET_SECONDS[name])
    json.dumps(plans.to_dict())
    seconds = time.perf_counter() - start
    print(f"{name}: {problem!r}")
    print(f"  {plans.ranking.status} in {seconds:.1f} s (target: {_TARGET_SECONDS[name]} s)")
    print(f"  {built:.1f} s to read and build; {plans.ranking.effort.lps} LPs")
    for best in plans:
        print(f"  cost {best.solution.cost:,.2f}, from {len(best.deliveries)} sites")
    return plans, plans.ranking.status == "optimal" and seconds < _TARGET_SECONDS[name]


def region() -> bool:
    with tempfile.TemporaryDirectory() as folder:
        return _timed("region", write_region(Path(folder)))[1]


def hourly() -> bool:
    plans, is_in_time = _timed("hourly", HOURLY)
    expanded = pgraph.expand(plans.study.problem)
    start = time.perf_counter()
    answer = milp.best(expanded, 1800)
    print(f"  MILP on {expanded!r}")
    print(f"  cost {answer.low:,.2f} to {answer.high:,.2f} in {time.perf_counter() - start:.1f} s")
    costs = [best.solution.cost for best in plans]
    gaps = [abs(end / cost - 1) for cost in costs for end in (answer.low, answer.high)]
    agrees = answer.finished and max(gaps, default=1) < 1e-6
    print("  they agree" if agrees else "  THEY DO NOT AGREE")
    return is_in_time and agrees


def main() -> int:
    studies = {"region": region, "hourly": hourly}
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--only", choices=studies)
    only = parser.parse_args().only
    passed = [study() for name, study in studies.items() if only in (None, name)]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
