"""Time and memory of expanding a made-up model of 150 units, as its periods grow.

Run as `python -m benchmarks.expansion`.
"""

import argparse
import tracemalloc
from random import Random
from time import process_time

from pgraph import Ingredient, Limiter, Material, OperatingUnit, Problem, Storage, fit_power_law
from pgraph.extensions.expansion import lower

SITES, DIGESTERS, ENGINES = 130, 10, 10


def seasonal_model(count: int) -> Problem:
    """Sites feed blending digesters, which feed engines; every extension takes part."""
    dice = Random(1)
    periods = {f"t{i}": dice.randint(1, 3) for i in range(count)}

    def by_period(low: float, high: float) -> dict[str, float]:
        return {period: dice.uniform(low, high) for period in periods}

    feeds = {"Manure": 8, "Straw": 86, "Pulp": 20}  # dry matter
    materials = [Material(name) for name in (*feeds, "Biogas")]
    materials.append(Material("Power", "product", price=by_period(40, 90), min=1000))
    units = []
    for i in range(SITES):
        supply = by_period(0, 900 / count)
        materials.append(Material(f"Site{i}", "raw", price=by_period(2, 9), max=supply))
        load, emissions = {list(feeds)[i % 3]: 1}, {"CO2": dice.uniform(1, 9)}
        units.append(OperatingUnit(f"Truck{i}", {f"Site{i}": 1}, load, emissions=emissions))
    blend = {
        name: Ingredient(outputs={"Biogas": dry / 40}, properties={"dry": dry}, max_share=0.9)
        for name, dry in feeds.items()
    }
    curve = fit_power_law(1e5, 1e4, 2 / 3, min_size=1e3, max_size=5e4, error=0.02)
    units += [
        OperatingUnit(f"Digester{i}", blend=blend, blend_max={"dry": 13}, investment_curve=curve)
        for i in range(DIGESTERS)
    ]
    units += [
        OperatingUnit(
            f"Engine{i}", {"Biogas": 2 + i / 10}, {"Power": 1}, proportional_investment=90
        )
        for i in range(ENGINES)
    ]
    storages = [
        Storage("Barn", "Straw", loss=0.01, capacity_cost=2),
        Storage("Dome", "Biogas", capacity_cost=9, max_periods=3),
    ]
    limiters = [Limiter("RED", "CO2", 17, per="Biogas")]
    return Problem(materials, units, periods=periods, storages=storages, limiters=limiters)


def measure(count: int, repeats: int) -> str:
    problem = seasonal_model(count)
    lowering, exporting = [], []
    for _ in range(repeats):
        started = process_time()
        expansion = lower(problem)
        lowering.append(process_time() - started)
        started = process_time()
        expansion.to_problem()
        exporting.append(process_time() - started)
        del expansion
    tracemalloc.start()  # slows the work, so it is kept apart from the timing
    units = len(lower(problem).network.units)
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    seconds = min(lowering)
    return (
        f"| {count} | {units:,} | {seconds:.3f} | {1000 * seconds / count:.2f} "
        f"| {megabytes:.1f} | {1000 * megabytes / count:.0f} | {min(exporting):.3f} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--periods", type=int, nargs="+", default=[12, 63, 126, 252, 504])
    parser.add_argument("--repeats", type=int, default=3, help="the best time is shown")
    args = parser.parse_args()
    print("| periods | network units | s | ms a period | peak MB | kB a period | `expand`, s |")
    print("|---|---|---|---|---|---|---|")
    for count in args.periods:
        print(measure(count, args.repeats), flush=True)


if __name__ == "__main__":
    main()
