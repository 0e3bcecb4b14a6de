import pytest

from chem.studies.study import Study
from quadsing import QuadsingError
from quadsing.studies.reader import read_study
from quadsing.studies.runner import run_study

STUDY = 'systems = "model-anisotropic"\nmeshes = [3, 4, 5]\nmadelung = "none"\n'


def read(tmp_path, text):
    (tmp_path / "study.toml").write_text(STUDY + text)
    return read_study(tmp_path / "study.toml", Study)


def test_a_twist_and_a_reference(tmp_path):
    results = run_study(read(tmp_path, 'methods = "exchange"\ntwist = 0.25\nreference = "zeta"'))
    none, both, zeta = results.series
    assert [(r.predicted_rate, r.verdict) for r in (none, both)] == [(1, "sharp"), (3, "sharp")]
    assert none.exact == both.exact
    assert zeta.exact is None
    assert {row["twist"] for row in results.rows} == {0.25}


def test_a_twist_is_part_of_the_key_and_no_twist_is_not(tmp_path, model):
    plain, twisted = read(tmp_path, 'methods = "mp2"\ntwist = [0, 0.25]').points[::3]
    assert set(plain.key(model)) == set(twisted.key(model)) - {"twist"}
    assert "twist" in set(twisted.key(model)) & set(twisted.columns()) - set(plain.columns())


def test_one_number_is_not_the_limit_of_two_methods(tmp_path):
    with pytest.raises(QuadsingError, match="one method on one system"):
        read(tmp_path, 'methods = ["mp2", "rpa"]\nreference = -0.016')
