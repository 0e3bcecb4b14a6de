import pytest

from chem.studies.study import Point, Study
from quadsing import QuadsingError
from quadsing.cli.sizes import sizes_in
from quadsing.studies.reader import read_study

SMALLEST = 'systems = "h2"\nmethods = "mp2"\nmeshes = 2\n'


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "study.toml").write_bytes(text.encode(encoding))
        return read_study(tmp_path / "study.toml", Study)

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_the_smallest_study_in_any_encoding(read, encoding):
    study = read(f'title = "Å"\n{SMALLEST}'.replace("\n", "\r\n"), encoding)
    assert study.title == "Å"
    assert study.points == [Point("h2", "mp2", "both", False, None, (2, 2, 2))]


def test_every_combination_is_a_point_once(read, tmp_path):
    (tmp_path / "POSCAR").touch()
    study = read("""
        methods = ["MP2", "mp2", "CCD (2)"]
        meshes = [3, "1x3x3", "2 × 2 × 4", [1, 1, 6]]
        axes = "yz"
        corrections = ["none", "zeta"]
        [[systems]]
        source = "POSCAR"
        basis = "gth-dzvp"
        [[systems]]
        name = "wide"
        model = { widths = 0.25, n_vir = 3 }
    """)
    assert study.methods == ("mp2", "ccd(2)")
    assert study.meshes == ((1, 3, 3), (2, 2, 4), (1, 1, 6))
    assert study.systems["POSCAR"].origin == tmp_path / "POSCAR"
    assert study.systems["wide"].system().n_vir == 3
    assert len(set(study.points)) == 2 * 2 * 3 * 2


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("methods", "method", "Did you mean 'methods'"),
        ('"mp2"', '"rpa-sosx"', "Did you mean 'rpa-sosex'"),
        ('"h2"', '"dimond"', "Did you mean 'diamond'"),
        ('"h2"', '"si.cif"', "no file"),
        ('"h2"', '{ source = "h2", bassis = "x" }', "Did you mean 'basis'"),
        ('"h2"', '{ source = "h2", potential = "fix" }', "Did you mean 'fixed'"),
        ('"h2"', "{ model = { width = 0.2 } }", "Did you mean 'widths'"),
        ('"h2"', '{ source = "h2", axes = "z" }', "Move it above"),
        ('"h2"', '{ name = "h2" }', "either a `source`"),
        ('"h2"', '["h2", { source = "h2", basis = "gth-dzv" }]', "own `name`"),
        ('"h2"', "2", "a table"),
        ('"h2"', '{ source = "h2", frozen = true }', "a whole number or a list"),
        ("= 2", "= 2\nfrozen = [0, 1]", "a whole number"),
        ("= 2", "= 2.5", "no mesh"),
        ("= 2", "= [[2, 2]]", "no mesh"),
        ("= 2", "= [true]", "no mesh"),
        ("= 2", "= 10000000", "no mesh"),
        ("= 2", "= []", "no meshes"),
        ("= 2", '= 2\nstaggered = "no"', "true or false"),
        ("= 2", '= 2\ncorrections = "zeat"', "Did you mean 'zeta'"),
        ('"mp2"', "“mp2”", "line 2"),
        pytest.param("= 2", "= " + "[" * 5000, "not valid TOML", id="nested"),
        pytest.param(
            '"mp2"\nmeshes = 2',
            f"{[f'ccd({n})' for n in range(1, 400)]}\nmeshes = {list(range(1, 400))}",
            "Split the study",
            id="large",
        ),
    ],
)
def test_a_mistake_is_named_before_any_work(read, old, new, reason):
    with pytest.raises(QuadsingError, match=reason):
        read(SMALLEST.replace(old, new))


@pytest.mark.parametrize("text", ["2,3,4", "2 3 4", "[2, 3, 4]", "2-4", "2,3..4", "2–4"])
def test_sizes_as_typed(text):
    assert sizes_in(text) == [2, 3, 4]


@pytest.mark.parametrize("text", ["", "0,1", "4-2", "2x2x2", "two"])
def test_what_is_no_size(text):
    with pytest.raises(QuadsingError, match="--sizes"):
        sizes_in(text)
