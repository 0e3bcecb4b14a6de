import json

import pytest

import chem


def test_a_study_of_the_model(command, tmp_path):
    options = ["--method", "ccd(2)", "--madelung", "orbitals", "--plot", tmp_path / "ccd.pdf"]
    result = command("converge", "model-anisotropic", "--sizes", "3,2", *options, "--json")
    record = json.loads(result.out)
    # From a separate dense implementation, whose larger basis differs by 1e-4.
    assert record["values"][1] == pytest.approx(-0.0170439357, rel=1e-4)
    assert (record["predicted_rate"], record["rate"], record["verdict"]) == (1, None, "unresolved")
    assert result.code == 0
    assert (tmp_path / "ccd.pdf").read_bytes().startswith(b"%PDF")


def test_the_limit_holds_the_true_one(command):
    arguments = ["model-anisotropic", "--method", "mp2", "--sizes", "5", "--limit", "--json"]
    limit = json.loads(command("converge", *arguments).out)
    # The same implementation, on zeta-corrected meshes up to 8³; 16³ waves shift it by 7e-7.
    assert abs(limit["value"] + 0.01619255) < limit["error"] + 1e-6 < 5e-5


def test_a_structure_file(command, tmp_path):
    pytest.importorskip("pyscf")
    side, z1, z2 = (0.52917721092 * bohr for bohr in (6, 2.1, 3.9))
    path = tmp_path / "h2.xyz"
    lattice = f"{side} 0 0 0 {side} 0 0 0 {side}"
    path.write_text(f'2\nLattice="{lattice}"\nH 0 0 {z1}\nH 0 0 {z2}\n')
    options = ["--basis", "gth-szv", "--pseudo", "gth-pade", "--method", "mp2", "--sizes", "2"]
    record = json.loads(command("converge", path, *options, "--json").out)
    # PySCF's example 22-k_points_mp2_stagger.py
    assert record["values"] == pytest.approx([-0.0141829344], abs=1e-6)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["model-isotropc", "--method", "mp2"], "Did you mean 'model-isotropic'"),
        (["h2", "--method", "mp2", "--frozen", "core"], "names no bands"),
        (["model-isotropic", "--method", "sosex"], "Did you mean 'rpa-sosex'"),
        (["model-isotropic", "--method", "ccd", "--sizes", "2,90"], "largest mesh that fits"),
        (["model-isotropic", "--method", "mp2", "--limit", "--staggered"], "--limit chooses"),
    ],
)
def test_bad_input_is_one_message(command, arguments, reason):
    result = command("converge", *arguments)
    assert (result.code, result.out, len(result.err.splitlines())) == (2, "", 1)
    assert reason in result.err


def test_a_twist_and_a_reference_make_small_meshes_sharp(command):
    arguments = ["converge", "model-anisotropic", "--method", "exchange", "--sizes", "3-5"]
    arguments += ["--twist", "0.25", "--json", "--reference"]
    record = json.loads(command(*arguments, "zeta").out)
    assert (record["verdict"], record["twist"], record["series"][0][0]) == ("sharp", 0.25, 3)
    wrong = json.loads(command(*arguments, f"{record['exact'] + 2e-4}+-1e-6").out)
    assert wrong["verdict"] != "sharp"
    assert "reference" in wrong["explanation"]


BODY_CENTRED = "two atoms\n1.0\n3.2 0 0\n0 3.2 0\n0 0 3.2\nHe\n2\nDirect\n0 0 0\n.5 .5 .5\n"


def test_frozen_bands_in_a_command_and_in_a_study(command, tmp_path):
    mp, scf = (pytest.importorskip(f"pyscf.pbc.{name}") for name in ("mp", "scf"))
    (path := tmp_path / "POSCAR").write_text(BODY_CENTRED)
    cell = chem.load_system(path, "gth-dzv").cell
    expected = mp.KMP2(scf.KRHF(cell).density_fit().run(conv_tol=1e-11), frozen=1).kernel()[0]
    options = ["--basis", "gth-dzv", "--method", "mp2", "--sizes", "1", "--json"]
    for frozen in "1", "[0]":
        result = command("converge", path, *options, "--frozen", frozen)
        assert json.loads(result.out)["values"] == pytest.approx([expected], abs=1e-7)
    system = 'methods = "mp2"\nmeshes = 1\n[[systems]]\nsource = "POSCAR"\nbasis = "gth-dzv"\n'
    for text in f"frozen = 1\n{system}", f"{system}frozen = [0]":
        (tmp_path / "study.toml").write_text(text)
        (point,) = json.loads(command("run", tmp_path / "study.toml", "--json").out)["points"]
        assert point["energy"] == pytest.approx(expected, abs=1e-7)
        assert "pyscf" in point["versions"]


def test_what_was_read_is_printed_and_the_primitive_cell_is_offered(command, tmp_path):
    pytest.importorskip("pyscf")
    (path := tmp_path / "POSCAR").write_text(BODY_CENTRED)
    arguments = [
        "converge",
        path,
        "--basis",
        "gth-dzv",
        "--method",
        "mp2",
        "--sizes",
        "1",
        "--json",
    ]
    whole, primitive = command(*arguments), command(*arguments, "--primitive")
    assert "He2 in a cell of 3.2, 3.2, 3.2 Å and 90, 90, 90°, space group Im-3m" in whole.err
    assert "--primitive" in whole.err
    assert "per primitive cell: He in a cell of 2.7713" in primitive.err
    assert json.loads(primitive.out)["system"].split()[0].rstrip(",") == "He"
