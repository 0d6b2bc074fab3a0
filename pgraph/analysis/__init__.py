"""Trade-offs and uncertainty: cost-emission fronts, and sweeps over scenarios."""

from pgraph.analysis.front import Front, Point
from pgraph.analysis.front_search import pareto
from pgraph.analysis.sampling import monte_carlo
from pgraph.analysis.scenarios import Scenario, read_scenarios
from pgraph.analysis.sweep_result import Sweep
from pgraph.analysis.sweeping import sweep

__all__ = [
    "Front",
    "Point",
    "Scenario",
    "Sweep",
    "monte_carlo",
    "pareto",
    "read_scenarios",
    "sweep",
]
