import pytest
from hypothesis import given
from hypothesis import strategies as st

from chem.tables import energies
from quadsing import QuadsingError, QuadsingWarning
from quadsing.tables import cells
from quadsing.tables.reader import MAX_BYTES, read_table

SIZES = (2, 3, 4, 10)
ENERGIES = (-0.0125, -0.015, -0.01625, -0.017)
HARTREE_IN_EV = 27.211386246  # CODATA 2018 and 2022 agree to these digits


def table(header, row, energy=repr):
    lines = [
        row.format(m=m, nk=m**3, e=energy(e), i=i, inverse=1 / m**3)
        for i, (m, e) in enumerate(zip(SIZES, ENERGIES, strict=True))
    ]
    return "\n".join([header, *lines]) + "\n"


def comma(energy):
    return repr(energy).replace(".", ",")


def assert_clean(result):
    assert (result.sizes, result.dim) == (SIZES, 3)
    assert result.values == pytest.approx(ENERGIES, rel=1e-10)


MESHES = [
    "{m}",
    "{m}x{m}x{m}",
    "{m} {m} {m}",
    "{m} × {m} × {m}",
    "({m}, {m}, {m})",
    "{m}³",
    "{m}.0",
]


@pytest.mark.parametrize("mesh", MESHES)
@pytest.mark.parametrize("delimiter", [",", ", ", ";", "\t", "\t\t", " ", "    ", " | ", " & "])
@pytest.mark.parametrize("header", ["mesh{}energy", "# k-mesh{}E (Ha)", "", "MP2 of Si, run 3"])
def test_any_mesh_delimiter_and_header(read, mesh, delimiter, header):
    assert_clean(read(table(header.format(delimiter), mesh + delimiter + "{e}")))


@pytest.mark.parametrize(
    "text",
    [
        table("mesh;energy", "{m};{e}", comma),
        table("mesh energy", "{m} {e}", comma),
        table("mesh energy", "{m} {m} {m} {e}", comma),
        table("mesh,energy", '"{m},{m},{m}","{e}"', comma),
        table("mesh,energy", "{m},{m},{m},{e}"),
        table("mesh,energy", "{m},{e}", lambda e: f"{e:.6E}".replace("E", "D")),
        table("mesh,energy", "{m},{e}", lambda e: repr(e).replace("-", "−")),
        table("sep=;\nSilicon, 2 atoms, 3.5 GPa;;\n;;\nmesh;energy;\n# converged", "{m};{e};\n"),
        table("Nk,energy", "{nk},{e}  # 12 s") + "\nComputed with 4 nodes\n",
        table("N_k;energy", "{nk:,};{e}"),
        table("# nkpts energy", "{nk:.18e} {e}"),
        table("nx ny nz E_corr", "{m} {m} {m} {e}"),
        table("k mesh   total energy", "{m}x{m}x{m}   {e}"),
        table("energy,mesh", "{e},{m}"),
        table(",system,Nk,1/Nk,E_HF,E_MP2,time (s)", "{i},Si,{nk},{inverse},-7.5,{e},1.5"),
        table("| mesh | energy |\n|---|---|", "| {m}x{m}x{m} | {e} |"),
        table("# cutoff 500 eV\nmesh,energy", "{m},{e}"),
        table("mesh,energy", "{m},{e}") + "3,-0.015\n",
        "mesh,energy\n4,-0.01625\n2,-0.0125\n10,-0.017\n3,-0.015",
    ],
)
def test_tables_as_people_save_them(read, text):
    assert_clean(read(text))


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(read, encoding, newline):
    text = table("Énergies à 5.43 Å\nmesh;energy", "{m}×{m}×{m};{e}")
    assert_clean(read(text.replace("\n", newline), encoding))


@pytest.mark.parametrize(
    ("header", "row", "scale"),
    [
        ("Nk,E (eV)", "{nk},{e}", HARTREE_IN_EV),
        ("Nk E (eV)", "{nk} {e}", HARTREE_IN_EV),
        ("Nk  E / meV", "{nk} {e}", 1e3 * HARTREE_IN_EV),
        ("m,energy_eV", "{m},{e}", HARTREE_IN_EV),
        ("m,E [Ry]", "{m},{e}", 2),
        ("m,E (µHa)", "{m},{e}", 1e6),
        ("m,E\n,mEh", "{m},{e}", 1e3),
        ("m E", "{m} {e} eV", HARTREE_IN_EV),
        ("m,E,unit", "{m},{e},eV", HARTREE_IN_EV),
        ("# All energies in eV\nm,E", "{m},{e}", HARTREE_IN_EV),
    ],
)
def test_units(read, header, row, scale):
    assert_clean(read(table(header, row, lambda e: repr(e * scale))))


@pytest.mark.parametrize(
    ("text", "option", "setting"),
    [
        (table("mesh,energy", "{nk},{e}"), "--counts", {"counts": "total"}),
        (table("", "{nk},{e}"), "--counts", {"counts": "total"}),
        (table("Nk,energy", "{m},{e}"), "--counts", {"counts": "per-axis"}),
        (table("mesh,E (furlongs)", "{m},{e}"), "--unit", {"unit": "hartree"}),
        (table("mesh,a,b", "{m},1.5,{e}"), "--column", {"column": "b"}),
        (table("", "{m},1.5,{e}"), "--column", {"column": "3"}),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(read, text, option, setting):
    with pytest.raises(QuadsingError, match=option):
        read(text)
    assert_clean(read(text, **setting))


@pytest.mark.parametrize(
    ("row", "options", "dim"),
    [("1x1x{m},{e}", {}, 1), ("{m} {m} 1,{e}", {}, 2), ("{m},{e}", {"dim": 1}, 1)],
)
def test_low_dimensional_meshes(read, row, options, dim):
    result = read(table("Nk,energy", row), **options)
    assert (result.sizes, result.dim) == (SIZES, dim)


def test_meshes_of_changing_shape_are_sized_by_their_count(read):
    with pytest.warns(QuadsingWarning, match="one shape"):
        result = read("mesh,energy\n2x2x3,-1.5\n3x3x4,-1.6\n")
    assert result.sizes == pytest.approx([12 ** (1 / 3), 36 ** (1 / 3)])


def test_a_missing_energy_is_left_out_with_a_warning(read):
    with pytest.warns(QuadsingWarning, match="Line 6"):
        assert_clean(read(table("mesh,energy", "{m},{e}") + "12,NaN\n"))


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "No line"),
        (table("mesh,energy", "{m},{e}", comma), "Line 2 has 3 cells"),
        (table("mesh,energy", "{m},{e}") + "5,-0.0l7\n", "Line 6: '-0.0l7'"),
        (table("mesh,energy\n1,oops", "{m},{e}"), "Line 2: 'oops'"),
        (table("mesh,energy", "{m},{e}") + "5y5,-0.017\n", "Line 6: '5y5'"),
        (table("mesh,energy", "{m},{e}") + "3,-0.5\n", "second energy"),
        ("mesh,energy\n2,-0.5\n", "1 mesh"),
        ("PK\x03\x04\x00\x00 a workbook, as spreadsheets save it", "not a text file"),
        pytest.param("2,-0.5\n" * (MAX_BYTES // 6), "larger than 1 MB", id="large"),
    ],
)
def test_refusals(read, text, reason):
    with pytest.raises(QuadsingError, match=reason):
        read(text)


@given(st.floats(-1e7, 1e7), st.sampled_from(["{!r}", "{:.17e}", "{:,.12f}", "{:+.17E}"]))
def test_numbers_in_english_and_continental_spelling(value, spelling):
    english = spelling.format(value)
    for text in (english, english.translate(str.maketrans(".,E", ",.D"))):
        assert cells.number(text) == pytest.approx(value, rel=1e-15, abs=1e-12)


def test_exchange_is_never_read_from_the_correlation_column(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("mesh,E_HF,E_corr\n2,-1.1,-0.1\n3,-1.2,-0.2\n")
    with pytest.raises(ValueError, match="--column"):
        read_table(path, energies("exchange"))
    path.write_text("mesh,E_x,E_corr\n2,-1.1,-0.1\n3,-1.2,-0.2\n")
    assert read_table(path, energies("exchange")).values == (-1.1, -1.2)
    assert read_table(path, energies("mp2")).values == (-0.1, -0.2)


def test_hartree_fock_never_stands_in_for_an_empty_column(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("mesh,E_HF,E_corr\n2,-1.1,\n3,-1.2,\n")
    with pytest.raises(ValueError, match="--column"):
        read_table(path, energies("mp2"))
    assert read_table(path, energies("mp2"), column="E_HF").values == (-1.1, -1.2)
