import csv
import json
import os
import sys

import openpyxl
import pytest

import pgraph
from pgraph import InputError, Material, MissingExtraError, OperatingUnit
from pgraph.cli.main import main
from pgraph.files import check_target
from tests.io.samples import EXAMPLES, FULL, PLAIN, refusal, written


@pytest.fixture(scope="module")
def seasonal():
    problem = pgraph.read(EXAMPLES / "seasonal.toml")
    return problem, pgraph.solve(problem, 3)


def test_a_ranking_as_json_and_csv(tmp_path, seasonal):
    problem, ranking = seasonal
    saved = written(problem, tmp_path / "a.json", ranking).read_text()
    assert json.loads(saved) == ranking.to_dict()
    rows = csv.DictReader(written(problem, tmp_path / "a.csv", ranking).read_text().splitlines())
    for row, solution in zip(rows, ranking, strict=True):
        assert (int(row["rank"]), float(row["cost"])) == (solution.rank, solution.cost)
        sizes = {key[6:]: float(size) for key, size in row.items() if key[:6] == "units." and size}
        assert sizes == solution.units
        winter = solution.periods["winter"].materials["Biogas"]
        assert float(row["periods.winter.materials.Biogas"]) == winter


def test_a_rankings_workbook_holds_the_model_too(tmp_path, seasonal):
    problem, ranking = seasonal
    book = openpyxl.load_workbook(path := written(problem, tmp_path / "a.xlsx", ranking))
    assert [row[1] for row in book["ranking"].values] == ["cost", *(s.cost for s in ranking)]
    results = {row[:5]: row[5] for row in book["results"].values}
    use = ranking[0].limiters["Footprint"]
    assert results[1, None, "limiters", "Footprint", "amount"] == use.amount
    winter = ranking[1].periods["winter"].materials["Biogas"]
    assert results[2, "winter", "materials", "Biogas", None] == winter
    assert pgraph.read(path) == problem


def test_a_ranking_of_another_problem_is_refused(tmp_path, seasonal):
    with pytest.raises(InputError, match="another problem"):
        pgraph.write(PLAIN, tmp_path / "a.pgsx", seasonal[1])


def test_convert_says_what_the_target_cannot_hold(tmp_path, capsys):
    def convert(source, name):
        assert main(["convert", str(source), str(tmp_path / name)]) == 0
        return capsys.readouterr().err

    assert convert(EXAMPLES / "seasonal.toml", "a.xlsx") == ""
    said = convert(tmp_path / "a.xlsx", "a.pgsx")
    assert "cannot hold periods, storages, limiters (expanded" in said
    assert convert(written(PLAIN, tmp_path / "b.pgsx"), "c.pgsx") == ""
    assert "cannot hold Studio's drawing" in convert(tmp_path / "a.pgsx", "a.toml")
    problem = PLAIN.updated(
        Material("Fly ash", "product", required=True), Material("Gas", "raw", emissions={"CO2": 1})
    )
    problem = problem.updated(OperatingUnit("Loop", {"Steam": 2}, {"Steam": 1, "Heat": 1}))
    said = convert(written(problem, tmp_path / "b.toml"), "b.in")
    for loss in (
        "CO2",
        "`required`",
        "no bound",
        "investments",
        "both sides",
        '"Fly ash" is Fly_ash',
    ):
        assert loss in said


@pytest.mark.parametrize(
    ("name", "with_ranking", "cause"),
    [
        ("a.toml", True, "a ranking can be written as"),
        ("a.json", False, "holds a ranking"),
        ("a.pns", False, "a model can be written as"),
        ("missing/a.pgsx", True, "does not exist"),
    ],
)
def test_a_bad_target_is_known_before_solving(tmp_path, name, with_ranking, cause):
    with pytest.raises(InputError, match=cause):
        check_target(tmp_path / name, with_ranking)


def test_a_missing_extra_is_known_before_solving(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "xlsxwriter", None)
    with pytest.raises(MissingExtraError, match="excel"):
        check_target(tmp_path / "a.xlsx", True)


def test_what_cannot_be_read(tmp_path):
    assert "no such file" in refusal(tmp_path / "a.toml")
    assert "give the folder" in refusal(written(PLAIN, tmp_path / "a") / "units.csv")


@pytest.mark.parametrize(("name", "step"), [("a.toml", 0), *(("a", step) for step in range(5))])
def test_a_failed_write_leaves_everything_as_it_was(tmp_path, monkeypatch, name, step):
    def contents():
        return {path: path.is_dir() or path.read_bytes() for path in tmp_path.rglob("*")}

    def failing(source, target, replace=os.replace, calls=iter(range(999))):  # noqa: B008
        if next(calls) == step:
            raise PermissionError(13, "Permission denied")
        replace(source, target)

    written(PLAIN, tmp_path / name)
    before = contents()
    monkeypatch.setattr(os, "replace", failing)
    with pytest.raises(InputError, match="open in another program"):
        pgraph.write(FULL, tmp_path / name)
    assert contents() == before
