import pickle
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest

from pgraph import InputError, Material, OperatingUnit, Problem, solve

MATERIALS = [Material("Manure", "raw", price=2), Material("Biogas", "product", min=5)]
DIGESTER = OperatingUnit("Digester", {"Manure": 1}, {"Biogas": 1})


def test_all_faults_come_together_each_with_its_place():
    with pytest.raises(InputError) as caught:
        Problem(
            [*MATERIALS, Material("Manure"), Material("Heat", "prodcut", min=3, max=2)],
            [OperatingUnit("Digester", {"Manur": 1}, {"Biogas": -1}, fixed_cost="9")],
            {"one": ["Digestor"]},
        )
    assert str(caught.value).splitlines() == [
        "materials.Manure: defined twice; rename or remove one",
        'materials.Heat.kind: unknown kind "prodcut"; did you mean "product"?',
        "materials.Heat.min: 3 is above max, 2; lower one or raise the other",
        'units.Digester.inputs: unknown material "Manur"; did you mean "Manure"?',
        "units.Digester.outputs.Biogas: must be at least 0, not -1",
        "units.Digester.fixed_cost: expected a number, not '9'",
        'exclusions.one: unknown unit "Digestor"; did you mean "Digester"?',
    ]
    assert pickle.loads(pickle.dumps(caught.value)).faults == caught.value.faults


@pytest.mark.parametrize("price", [float("nan"), float("inf"), 1e25, True, None, [1]])
def test_what_is_no_usable_number(price):
    with pytest.raises(InputError, match=r"materials\.A\.price: expected a"):
        Problem([Material("A", price=price)])


def test_numpy_numbers_are_numbers():
    unit = replace(DIGESTER, inputs={"Manure": np.int64(3)}, fixed_cost=np.float64(1))
    assert solve(Problem(MATERIALS, [unit]))[0].cost == 31


def test_a_problem_never_changes():
    rates = {"Manure": 1}
    problem = Problem(MATERIALS, [OperatingUnit("Digester", rates, {"Biogas": 1})])
    rates["Manure"] = 9
    assert problem == Problem(MATERIALS, [DIGESTER]) == pickle.loads(pickle.dumps(problem))
    assert hash(problem) == hash(Problem(MATERIALS, [DIGESTER]))
    with pytest.raises(TypeError):
        problem.units["Digester"].inputs["Manure"] = 2
    with pytest.raises(FrozenInstanceError):
        problem.name = "other"


def test_changed_copies():
    spare = replace(DIGESTER, name="Spare")
    problem = Problem(MATERIALS, [DIGESTER, spare], {"one": ["Digester", "Spare"]})
    dearer = problem.updated(replace(MATERIALS[0], price=4))
    assert (solve(problem)[0].cost, solve(dearer)[0].cost) == (10, 20)
    assert problem.without("Spare") == Problem(MATERIALS, [DIGESTER], {"one": ["Digester"]})
    with pytest.raises(InputError, match='unknown material "Manure"'):
        problem.without("Manure")
    with pytest.raises(InputError, match='did you mean "Spare"'):
        problem.without("Spar")
