import itertools
import json
from textwrap import dedent

import pytest

from pgraph import biogas


@pytest.fixture
def write(tmp_path):
    """Writes a study with a sites table and further files into a new folder."""
    numbers = itertools.count()

    def write_study(toml, sites=None, **files):
        folder = tmp_path / str(next(numbers))
        folder.mkdir()
        if sites is not None:
            files["sites_csv"] = sites
            toml = 'sites.file = "sites.csv"\n' + dedent(toml)
        for name, content in files.items():
            text = dedent(content).lstrip() if isinstance(content, str) else json.dumps(content)
            (folder / ".".join(name.rsplit("_", 1))).write_text(text, encoding="utf-8")
        (folder / "study.toml").write_text(dedent(toml), encoding="utf-8")
        return folder / "study.toml"

    return write_study


@pytest.fixture
def study(write):
    return lambda *args, **files: biogas.read_study(write(*args, **files))
