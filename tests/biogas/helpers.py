from datetime import UTC, datetime, timedelta
from pathlib import Path

from pgraph import biogas

EXAMPLES = Path(__file__).resolve().parents[2] / "examples" / "biogas"


def example(name, overrides=None, file="study.toml"):
    return biogas.read_study(EXAMPLES / name / file, overrides or {})


def best(study, **options):
    plans = biogas.plan(study, **options)
    assert plans.ranking.status == "optimal"
    return plans.to_dict()["solutions"][0]


def layer(*features, crs=None):
    """A GeoJSON layer from (geometry type, coordinates, properties) triples."""
    members = [
        {"type": "Feature", "geometry": {"type": kind, "coordinates": where}, "properties": facts}
        for kind, where, facts in features
    ]
    system = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return {"type": "FeatureCollection", "features": members} | system


def clock_hours():
    """The hours of 2017 on a central European clock, each with its offset."""
    summer = datetime(2017, 3, 26, 1, tzinfo=UTC), datetime(2017, 10, 29, 1, tzinfo=UTC)
    for step in range(8760):
        moment = datetime(2016, 12, 31, 23, tzinfo=UTC) + timedelta(hours=step)
        offset = 2 if summer[0] <= moment < summer[1] else 1
        yield moment.replace(tzinfo=None) + timedelta(hours=offset), offset


def prices_csv(price):
    return "time,price\n" + "".join(f"{t:%Y-%m-%d %H:%M},{price(t)}\n" for t, _ in clock_hours())
