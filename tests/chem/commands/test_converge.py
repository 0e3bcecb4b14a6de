import json

import pytest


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
