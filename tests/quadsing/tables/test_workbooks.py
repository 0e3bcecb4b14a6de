import openpyxl
import pytest

from chem.tables import energies
from quadsing import QuadsingError
from quadsing.tables.reader import read_table

ENERGIES = (-6.6242718, -6.9484218, -7.0226103)


@pytest.fixture
def book():
    """A table that starts at B2, below a title, with merged groups and units in a row."""
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "Si"
    for row in (
        [],
        [None, "Silicon, k-point test"],
        [None, "Nk", "CCSD", None, "MP2", None],
        [None, None, "total", "corr", "total", "corr"],
        [None, None, "Ha", "eV", "Ha", "eV"],
        *([None, m**3, -11.1, None, -11.2, e] for m, e in zip((2, 3, 4), ENERGIES, strict=True)),
    ):
        sheet.append(row)
    for cells in "B2:F2", "B3:B5", "C3:D3", "E3:F3":
        sheet.merge_cells(cells)
    book.create_sheet("Notes").append(["cutoff in Ry", 100])
    return book


@pytest.fixture
def read(book, tmp_path):
    def read(**options):
        book.save(tmp_path / "energies")
        return read_table(tmp_path / "energies", energies("mp2"), **options)

    return read


def test_a_workbook(read):
    table = read()
    assert (table.sizes, table.heading, table.places[0]) == ((2, 3, 4), "MP2 corr eV", "Row 6")
    assert [value / table.scale for value in table.values] == pytest.approx(ENERGIES, rel=1e-15)


def test_of_several_sheets_one_is_named_unless_the_others_cannot_be_meant(book, read):
    other = book.copy_worksheet(book["Si"])
    other.title, other["B8"] = "Ge", 125
    with pytest.raises(QuadsingError, match=r"1 'Si', 2 'Ge'.*--sheet"):
        read()
    assert read(sheet="Ge").sizes == read(sheet="2").sizes == (2, 3, 5)
    other.title = "RPA"
    assert read().sizes == (2, 3, 4)


def test_a_stray_cell_far_away_does_not_exhaust_the_memory(book, read):
    book["Notes"]["XFD1048576"] = "x"
    with pytest.raises(QuadsingError, match="too large"):
        read()
