import json

import pytest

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
