"""Tables as papers, spreadsheets and scripts lay them out. MP2 is A, B, C on the meshes 2, 3, 4."""

import warnings

import pytest

from quadsing import QuadsingError, QuadsingWarning

NUMBERS = {"A": "0.243438", "B": "0.255350", "C": "0.258076"}


def filled(text):
    for letter, number in NUMBERS.items():
        text = text.replace(f"@{letter}", number)
    return text


def assert_read(table, unit="Ha"):
    assert (table.sizes, table.dim, table.unit) == ((2, 3, 4), 3, unit)
    expected = [-float(number) * table.scale for number in NUMBERS.values()]
    assert table.values == pytest.approx(expected, rel=1e-14)


def under(header, row="{m},-@{e}"):
    rows = (row.format(m=m, nk=m**3, e=e, i=m - 2) for m, e in zip((2, 3, 4), "ABC", strict=True))
    return filled("\n".join([header, *rows]) + "\n")


PAPER = r"""
\documentclass{article} \begin{document} The gap is 5.5 eV. % & 1 \\
\begin{table}[t] \centering
\caption{Correlation energies of diamond (in eV), with a cutoff of 100 Ry.\label{tab:c}}
\begin{tabular}{@{}l*{4}{S[table-format=-1.6]}@{}} \toprule
\multirow{2}{*}{$\mathbf{k}$-mesh} & \multicolumn{2}{c}{CCSD} & \multicolumn{2}{c}{\textbf{MP2}} \\
\cmidrule(lr){2-3} \cmidrule(l){4-5}
 & {total} & {$E_\mathrm{corr}$} & {total} & {$E_{\rm corr}$} \\[2pt] \midrule
$2\times2\times2$ & -11.3 & -0.26 & -11.2 & $-@A$ \\
\rowcolor{gray!20} $3 \times 3 \times 3$ & -11.4 & {--} & -11.3 &
   \num{-@B}\tnote{a} \\
% $9^3$ & -1.5 & -1.5 & -1.5 & -1.5 \\
$4^{3}$ & \phantom{0}-11.5 & $\cdots$ & -11.4 & \textcolor{red}{\bfseries --@C}$^{b}$ \\ \midrule
TDL & -11.6 & -0.29 & -11.5 & -0.26(1) \\ \bottomrule
\end{tabular} \end{table}
\begin{tabular}{lc} basis & gap \\ DZ & 5.5 \\ TZ & 5.4 \end{tabular} \end{document}
"""
READ = {
    "paper": (filled(PAPER), "eV"),
    "siunitx": (
        under(r"\begin{tabular}{cc} $N_k$ & $E$ / \si{\milli\hartree} \\", r"{nk} & -@{e} \\")
        + r"\end{tabular}",
        "mHa",
    ),
    "micro": (under(r"$m$ & $E^{(2)}$ ($\mu E_\text{h}$) \\", r"{m} & \textminus@{e} \\"), "uHa"),
    "stacked heading": (
        under(
            r"\begin{tabular*}{5cm}{cc} mesh & \begin{tabular}[c]{@{}c@{}}MP2\\(kJ\,mol$^{-1}$)"
            r"\end{tabular} \\",
            r"{m} & -@{e} \\ \hline",
        )
        + r"\end{tabular*}",
        "kJ/mol",
    ),
    "aligned point": (
        r"\begin{tabular}{cr@{.}l} mesh & \multicolumn{2}{c}{MP2} \\ 2 & $-0$&243\,438 \\"
        r"3 & $-0$&255\,350 \\ 4 & $-0$&258\,076 \end{tabular}",
        "Ha",
    ),
    "transposed paper": (
        filled(
            r"\begin{tabular}{lcccc} $E$ (eV) & $2^3$ & $3^3$ & $4^3$ & $\infty$ \\ \hline"
            r" HF & -1.5 & -1.6 & -1.7 & -1.8 \\ MP2 & -@A & -@B & -@C & -0.26 \end{tabular}"
        ),
        "eV",
    ),
    "markdown": (
        under(
            "# Silicon\n\nWe used 2 cores and 4 GB.\n\n| **mesh** | HF | "
            "E<sub>corr</sub> (mE<sub>h</sub>) |\n|:-:|--|--:|",
            "| `{m}x{m}x{m}` | | *&minus;@{e}*[^1] |",
        ),
        "mHa",
    ),
    "org": (under("| Nk | E |\n|----+---|", "| {nk} | -@{e} |"), "Ha"),
    "boxes": (under("┏━━━━━━┳━━━┓\n┃ mesh ┃ E ┃\n┡━━━━━━╇━━━┩", "│ {m} │ -@{e} │"), "Ha"),
    "html": (
        under(
            "<table><caption>Energies in Ry</caption><tr><th rowspan=2>mesh<th colspan='2'>MP2</th>"
            "</tr><tr><th>total</th><th>corr</th></tr>",
            "<tr><td>{m}<sup>3</sup></td><td>-1.5</td><td><b>-@{e}</b></td></tr>",
        )
        + "</table>",
        "Ry",
    ),
    "transposed": (filled("Nk;8;27;64\nHF;-1.1;;-1.3\nEcorr (eV);-@A;-@B;-@C"), "eV"),
    "no corner": (filled("   Nk=8 Nk=27 Nk=64\nMP2 -@A -@B -@C"), "Ha"),
    "two bare rows": (filled("2 3 4\n-@A -@B -@C"), "Ha"),
    "groups above": (
        under(",CCSD,,MP2,\nmesh,total,corr,total,corr", "{m},-2.1,-.3,-2.2,-@{e}"),
        "Ha",
    ),
    "groups first": (
        under("mesh,MP2,,CCSD,\n,corr,total,corr,total", "{m},-@{e},-2.1,-.3,-2.2"),
        "Ha",
    ),
    "units below": (under("mesh,HF,MP2\n-,(Ha),(eV)", "{m},-1.5,-@{e}"), "eV"),
    "broken heading": (under('mesh,"MP2\n(eV)"'), "eV"),
    "empty middle": (under("mesh\tHF\tMP2\tCCSD", "{m}\t\t-@{e}\t-0.3"), "Ha"),
    "spreadsheet error": (under("mesh\tratio\tMP2", "{m}\t#DIV/0!\t-@{e}"), "Ha"),
    "percentage": (under("mesh; share; MP2", "{m}; 12 %; -@{e}"), "Ha"),
    "aligning tabs": (under("mesh\tHF\tMP2", "{m}\t\t-1.5\t\t-@{e}"), "Ha"),
    "blank cells": (
        filled("mesh  HF     MP2\n2     -1.5   -@A\n3            -@B\n4     -1.7   -@C"),
        "Ha",
    ),
    "blank column": (under("mesh   E_HF   E_MP2 (eV)  E_CCSD", "{m}             -@{e}"), "eV"),
    "phrases": (under("k mesh HF energy MP2 energy", "{m} -1.5 -@{e}"), "Ha"),
    "long heading": (under("Nk MP2 energy per cell in eV", "{nk} -@{e}"), "eV"),
    "pandas": (under("   mesh    energy", "{i}  {m}  -@{e}"), "Ha"),
    "some remarks": (filled("mesh energy\n2 -@A\n3 -@B restarted twice\n4 -@C"), "Ha"),
    "metadata": (under("lattice,5.43,atoms,2\n\nmesh,energy"), "Ha"),
    "tidy": (under("method,mesh,energy\nCCSD,5,-0.3\nHF,2,-1.5", "MP2,{m},-@{e}"), "Ha"),
    "labelled once": (filled("method,m,E\nCCSD,5,-.3\n,6,-.4\nMP2,2,-@A\n,3,-@B\n,4,-@C"), "Ha"),
    "sections": (under("mesh,energy\nCCSD,\n5,-0.3\n6,-0.4\nMP2,"), "Ha"),
    "two tables": (under("mesh,CCSD (Ha)\n5,-0.3\n6,-0.4\n\nmesh,MP2 (eV)"), "eV"),
    "repeated header": (filled("mesh,E\n2,-@A\n3,-@B\nmesh,E\n4,-@C\nextrapolated,-0.26"), "Ha"),
    "two grids": (under("FFT grid,k-mesh,Nk,E", "3{m}x3{m}x3{m},{m}x{m}x{m},{nk},-@{e}"), "Ha"),
    "file names": (under("file,MP2", "si_{m}x{m}x{m}.out,-@{e}"), "Ha"),
    "dashes": (under("date,mesh,E", "2024-01-0{m},{m}-{m}-{m},-@{e}"), "Ha"),
    "compact": (under("k-points,E", "{m}{m}{m},-@{e}"), "Ha"),
    "printed": (under("mesh E", "{m} np.float64(-@{e})"), "Ha"),
    "complex": (under("mesh E", "{m} (-@{e}+1.2e-17j)"), "Ha"),
    "constant labels": (under("code,reference,mesh,MP2 (PySCF)", "PySCF,HF,{m},-@{e}"), "Ha"),
    "total": (under("mesh,HF,HF+MP2 energy per 2 atoms", "{m},-1.5,-@{e}"), "Ha"),
    "long labels": (
        filled("k mesh 2 3 4 TDL\nMP2 -@A -@B -@C -0.26\nCCSD corr -.3 -.4 -.5 -.6"),
        "Ha",
    ),
    "two blocks": (
        under("# k mesh  CCSD\n5 -0.3\n6 -0.4\n\n# k mesh  MP2 (eV)  RPA", "{m} -@{e} -0.3"),
        "eV",
    ),
    "wordy footer": (under("# in eV\nmesh E", "{m} -@{e}") + "more mesh energies follow\n", "eV"),
    "uncertain": (under("mesh energy", "{m} -@{e} ± 2e-6"), "Ha"),
    "two units": (
        filled("m,E (Ry),E (Ha)\n2,-@A,-0.121719\n3,-@B,-0.127675\n4,-@C,-0.129038"),
        "Ry",
    ),
    "footer": (under("mesh MP2", "{m} -@{e}") + "Energies in meV, from 4 nodes\n", "meV"),
}


@pytest.mark.parametrize("name", READ)
def test_layouts(read, name):
    text, unit = READ[name]
    with warnings.catch_warnings(action="error"):
        assert_read(read(text), unit)


@pytest.mark.parametrize(
    ("method", "wanted", "rivals"),
    [
        ("mp2", "Ec", "FS correction,SCS-MP2,MP2 time (s),gap (eV),ΔE,E_tot,Hartree-Fock"),
        ("mp2", "KMP2", "KRHF,CCSD corr,MP2 (extrapolated),MP2 OS,MP2 SS,MP2 error"),
        ("mp2", "emp2_corr", "MP2,energy"),
        ("hf", "E_HF", "E_corr,MP2,HF exchange,energy"),
        ("hf", "total energy", "E_corr,MP2 total"),
        ("exchange", "HF exchange", "HF,E_corr"),
        ("os-mp2", "E_corr_OS", "MP2,E_corr_SS,SOS-MP2"),
        ("ccsd", "KCCSD", "CCSD(T),(T),CCD,MP2"),
        ("ccsd(t)", "ccsd_t", "CCSD,(T),CCSDT"),
        ("ccd(2)", "CCD(2)", "CCD,CCD(3)"),
        ("ccd", "CCD", "CCD(2),CCSD"),
        ("rpa", "RPA@PBE", "PBE,RPA+SOSEX,EXX"),
    ],
)
def test_the_methods_own_column_is_found_among_others(read, method, wanted, rivals):
    others = "-1.5," * (rivals.count(",") + 1)
    assert_read(read(under(f"mesh,{rivals},{wanted}", "{m}," + others + "-@{e}"), method=method))


TWO = "| mesh | E |\n|-|-|\n| 5 | -0.3 |\n| 6 | -0.4 |\n\n"


@pytest.mark.parametrize(
    ("text", "setting"),
    [
        (under("mesh,MP2,E_corr", "{m},-11.5,-@{e}"), {"column": "E_corr"}),
        (under("mesh,MP2 staggered,MP2", "{m},-0.3,-@{e}"), {"column": "MP2"}),
        (under("mesh,CCSD"), {"column": "2"}),
        (under("mesh,MP2,energy", "{m},,-@{e}"), {"column": "energy"}),
        (under("mesh,E_HF,other", "{m},-1.5,-@{e}"), {"column": "other"}),
        (under("mesh,HF (eV),MP2", "{m},-30.5,-@{e}"), {"unit": "Ha"}),
        (under("mesh,E * 1000"), {"unit": "Ha"}),
        (under("mesh,EcorreV"), {"unit": "Ha"}),
        (under("mesh,E / K"), {"unit": "Ha"}),
        (under("mesh,E,unit", "{m},-@{e},furlong"), {"unit": "Ha"}),
        (under("# energies in units of 10^-3 Ha\nmesh,E"), {"unit": "Ha"}),
        (under("# cutoff energy in Ry\nmesh,E"), {"unit": "Ha"}),
        (
            under(TWO + "In eV:\n\n| mesh | E |\n|-|-|", "| {m} | -@{e} |"),
            {"sheet": "2", "unit": "Ha"},
        ),
        (under("C\nmesh,E\n5,-0.3\n6,-0.4\nSi\nmesh,E"), {"sheet": "Si"}),
        (under("system,mesh,E\nC,5,-0.3", "Si,{m},-@{e}"), {"rows": ["Si"]}),
        (under("a,mesh,E\n5.1,2,-0.3", "5.4,{m},-@{e}"), {"rows": ["5.4"]}),
        (under("method,mesh,E", "CCSD,{m},-@{e}"), {"rows": ["ccsd"]}),
        (filled("q grid,k grid,E\n1,2,-@A\n2,3,-@B\n2,4,-@C"), {"meshes": "k grid"}),
        (under("irreducible k-points,E"), {"meshes": "1"}),
        (under("atoms,E"), {"counts": "per-axis"}),
    ],
)
def test_a_doubt_names_the_option_that_settles_it(read, text, setting):
    for count, option in enumerate(setting):
        with pytest.raises(QuadsingError, match=f"--{option}"):
            read(text, **dict(list(setting.items())[:count]))
    assert_read(read(text, **setting))


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("mesh HF MP2\n2 -1.5 -0.2\n3 -0.25000001\n4 -1.7 -0.3", "Line 3 has 2 cells"),
        ("mesh,E,note\n2,-0,24\n3,-0,25", "decimal comma"),
        ("mesh,E\n2x2x4,-0.24\n4x2x2,-0.25", "equally many"),
        (TWO.replace("\n\n", "\n| 7 | ~~-0.5~~ |"), "is no energy"),
        ("N,E\n16,-0.24\n54,-0.25\n128,-0.26", "--counts"),
        ("mesh,E\n332,-0.24\n553,-0.25\n774,-0.26", "--counts compact"),
    ],
)
def test_refusals(read, text, reason):
    with pytest.raises(QuadsingError, match=reason):
        read(text)


def test_a_blank_cell_between_spaces_does_not_take_its_neighbours_number(read):
    text = under("mesh  MP2        CCSD", "{m}     -@{e}  -0.3") + "5                -0.4\n"
    with pytest.warns(QuadsingWarning, match="Line 5 lacks its energy"):
        assert_read(read(text))


@pytest.mark.parametrize(
    ("heading", "column", "meshes"),
    [
        ("kmesh", "888 101010 121212", "8x8x8 10x10x10 12x12x12"),
        ("kmesh", "441 881 10101", "4x4x1 8x8x1 10x10x1"),
        ("mesh", "442 663 884", "4x4x2 6x6x3 8x8x4"),
        ("Nk", "125 216 343", "5 6 7"),
        ("mesh", "128 256 512", "128 256 512"),
    ],
)
def test_three_digits(read, heading, column, meshes):
    rows = (f"{mesh},{-1 / n}" for n, mesh in enumerate(column.split(), start=3))
    assert read("\n".join([f"{heading},E", *rows])).meshes == tuple(meshes.split())


@pytest.mark.parametrize("cell", ["-0.2581(3)", "-2.581(3)e-1", "-0.2581 +/- 0.0003"])
def test_a_stated_uncertainty_is_the_noise(read, cell):
    assert read(f"mesh,E\n2,-0.24343\n3,{cell}").rounding == pytest.approx(3e-4)
