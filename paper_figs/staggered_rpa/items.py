"""The paper's numbered items, and its rates. It has no numbered table, lemma or theorem."""

from paper_figs.frame import Item

ITEMS = (
    Item("Fig. 1", "the two staggered meshes", "fig-1"),
    Item("Fig. 2", "ring CCD equals the adiabatic connection", "fig-2"),
    Item("Fig. 3", "RPA of the solids", "fig-3"),
    Item("Fig. 4", "RPA-SOSEX of the solids", "fig-4"),
    Item("Fig. 5", "the vertices of a ring", "figs-5-to-7", only="direct"),
    Item("Fig. 6", "rings of second and third order", "figs-5-to-7", only="order [23]"),
    Item("Fig. 7", "the vertices of RPA and SOSEX", "figs-5-to-7"),
    Item("Fig. 8", "RPA in gth-dzvp", "fig-8"),
    Item("Fig. 9", "head and wings", "fig-9"),
    Item("Section 5.2", "the rates Nk^-2 and Nk^-5/3", "rates"),
)
