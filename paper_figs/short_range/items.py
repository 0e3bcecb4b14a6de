"""The paper's numbered items."""

from paper_figs.frame import Item

ITEMS = (
    Item("Algorithm 1", "the screened two-centre sum", "fig-3", only="Olvl"),
    Item("Algorithm 2", "the screened three-centre sum", "fig-5", only="ME"),
    Item("Fig. 1", "the five systems", "fig-1"),
    Item("Table 1", "the most diffuse exponents", "table-1"),
    Item("Fig. 2", "two-centre cutoffs", "fig-2"),
    Item("Fig. 3", "errors of two-centre sums", "fig-3"),
    Item("Fig. 4", "three-centre cutoffs", "fig-4"),
    Item("Fig. 5", "errors of three-centre sums", "fig-5"),
    Item("Fig. 6", "error against cost", "fig-6"),
    Item("Fig. 7", "cost falls as ω^-3", "fig-7"),
    Item(
        "Fig. 8",
        "time is linear in the supercell",
        "fig-8",
        settle="Times from a code with less overhead than ours on large supercells. The number of "
        "integrals is exactly linear, but from 8 cells to 27 our time for each grows by 40 to 90%.",
    ),
)
