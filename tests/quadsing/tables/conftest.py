import pytest

from chem.tables import energies
from quadsing.tables.reader import read_table


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", method="mp2", **options):
        path = tmp_path / "table.txt"
        path.write_bytes(text.encode(encoding))
        return read_table(path, energies(method), **options)

    return read
