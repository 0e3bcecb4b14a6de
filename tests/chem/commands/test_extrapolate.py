import json
from pathlib import Path

import pytest

TABLES = Path(__file__).with_name("tables")
HARTREE_IN_EV = 27.211386246  # CODATA 2018 and 2022 agree to these digits


@pytest.fixture
def table(tmp_path):
    def table(header, line):
        path = tmp_path / "energies.csv"
        path.write_text("\n".join([header, *map(line, (3, 4, 5, 6, 8))]))
        return path

    return table


@pytest.mark.parametrize(
    ("options", "mesh", "powers"),
    [
        (["--method", "mp2"], "{0}x{0}x{0}", (3, 5)),
        (["--method", "CCD"], "{0}", (3, 4)),
        (["--method", "ccd(2)", "--madelung", "orbitals"], "{0}", (1, 2)),
        (["--method", "exchange", "--madelung", "none"], "{0}", (1, 3)),
        (["--method", "mp2"], "1x{0}x{0}", (2, 4)),
        (["--method", "mp2", "--powers", "0.5,2"], "{0}", (0.5, 2)),
    ],
)
def test_the_methods_own_series_is_removed(command, table, options, mesh, powers):
    path = table(
        "mesh,energy", lambda m: f"{mesh.format(m)},{-0.1 + 0.3 / m ** powers[0] - m ** -powers[1]}"
    )
    limit = json.loads(command("extrapolate", path, *options, "--json").out)
    assert abs(limit["value"] + 0.1) <= limit["error"] < 1e-10
    assert limit["powers"][:2] == list(powers)


def test_a_rounded_table_in_electronvolts(command, table, tmp_path):
    path = table("Nk,E (eV)", lambda m: f"{m**3},{-2.5 + 0.7 / m**3:.5f}")
    limit = json.loads(command("extrapolate", path, "--method", "mp2", "--json").out)
    assert abs(limit["value"] + 2.5 / HARTREE_IN_EV) <= limit["error"] < 1e-4
    result = command("extrapolate", path, "--method", "mp2", "--plot", tmp_path / "limit.png")
    assert float(result.out.partition("Limit: ")[2].split()[0]) == pytest.approx(-2.5, abs=1e-3)
    assert (tmp_path / "limit.png").read_bytes().startswith(b"\x89PNG")


def test_data_with_a_madelung_error_are_not_passed_as_corrected(command, table):
    path = table("mesh,energy", lambda m: f"{m},{-0.1 + 0.3 / m}")
    limit = json.loads(command("extrapolate", path, "--method", "mp2", "--json").out)
    assert not limit["converged"]
    assert abs(limit["value"] + 0.1) <= limit["error"]


@pytest.mark.parametrize("path", sorted(TABLES.iterdir()), ids=lambda path: path.name)
def test_tables_that_were_misread(command, path):
    """Each holds −0.26 + 0.12 m^-3 + 0.05 m^-5 Hartree, as people have been seen to save it."""
    result = command("extrapolate", path, "--method", "mp2", "--json")
    limit = json.loads(result.out)
    noisy = path.name == "one-noisy-point.csv"
    assert abs(limit["value"] + 0.26) <= min(limit["error"], 1e-5)
    assert (limit["left_out"], "Line 5, the mesh 6x6x6" in result.err) == ([6] * noisy, noisy)


@pytest.mark.parametrize(
    ("method", "madelung", "powers", "proved"),
    [
        ("hf", "both", (3, 5), [3]),
        ("hf", "none", (1, 3), [1]),
        ("os-mp2", "both", (3, 5), [3]),
        ("CCSD", "both", (3, 4), []),
        ("ccsd", "none", (3, 4), []),
        ("ccsd", "orbitals", (1, 2), []),
        ("CCSD(T)", "both", (3, 4), []),
        ("ccsd(t)", "none", (1, 2), []),
        ("ccd", "none", (3, 4), [3]),
        ("rpa", "both", (3, 5), []),
    ],
)
def test_proved_and_assumed_powers_are_told_apart(command, table, method, madelung, powers, proved):
    path = table("mesh,energy", lambda m: f"{m},{-0.1 + 0.3 / m ** powers[0] - m ** -powers[1]}")
    arguments = "extrapolate", path, "--method", method, "--madelung", madelung
    limit = json.loads(command(*arguments, "--json").out)
    assert abs(limit["value"] + 0.1) <= limit["error"] < 1e-10
    assert limit["proved_powers"] == proved
    assert proved + limit["assumed_powers"] == limit["powers"]
    assert ("proved: none" in command(*arguments).out) == (not proved)
