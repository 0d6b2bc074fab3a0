import sys
from pathlib import Path

import pytest

import pgraph
from pgraph import Ingredient, Limiter, Material, OperatingUnit, Problem, Storage

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


@pytest.fixture(scope="session")
def heating():
    problem = pgraph.read(EXAMPLES / "heating.toml")
    return problem, pgraph.solve(problem, 6)


@pytest.fixture(scope="session")
def barn():
    """Straw comes in summer only. Winter needs 90, so 100 go into a barn that loses a tenth."""
    problem = Problem(
        [
            Material("Straw", "raw", price=1, max={"summer": 1000, "winter": 0}),
            Material("Slurry", "raw", price=5),
            Material("Gas", "product", min={"summer": 60, "winter": 270}),
        ],
        [
            OperatingUnit(
                "Digester",
                blend={
                    "Straw": Ingredient(outputs={"Gas": 3}, emissions={"CO2": 2}),
                    "Slurry": Ingredient(outputs={"Gas": 1}),
                },
                proportional_investment=1,
            )
        ],
        periods={"summer": 1, "winter": 1},
        storages=[Storage("Barn", "Straw", loss=0.1, fixed_cost=7)],
        limiters=[Limiter("Cap", "CO2", 10_000)],
        name="Barn",
    )
    return problem, pgraph.solve(problem, 2)


@pytest.fixture(scope="session")
def awkward():
    """Every name is something that HTML, XML, DOT or a script would like to interpret."""
    raw, product = '</script><img src=x onerror="document.title=1">', "R&D \\N 'é' ]]> &amp;"
    first, second, store = '"><b>one</b>', "</template><!-- two\\", "<i>\x01store"
    problem = Problem(
        [
            Material(raw, "raw", price={"<u>a": 1, "</title>": 9}),
            Material(product, "product", min=4),
        ],
        [
            OperatingUnit(name, {raw: 1}, {product: 1}, fixed_cost=cost, emissions={"<em>": 1})
            for cost, name in enumerate((first, second), 1)
        ],
        periods={"<u>a": 1, "</title>": 1},
        storages=[Storage(store, raw)],
        limiters=[Limiter("<s>cap", "<em>", 99)],
        name="</title><q>name",
        measures={"money": "<sup>$"},
    )
    return problem, pgraph.solve(problem, 4)


@pytest.fixture
def no_graphviz(monkeypatch):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
