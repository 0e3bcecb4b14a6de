import pytest

from quadsing.errors import MissingExtraError, require


def test_a_missing_extra_names_the_package_and_how_to_install_it():
    with pytest.raises(MissingExtraError, match=r'needs absent, .*pip install "\.\[pyscf\]"'):
        require("absent.pbc.gto", "pyscf")
