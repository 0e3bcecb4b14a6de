"""The paper's numbered items, and its rates. It has no numbered table, lemma or theorem."""

from paper_figs.frame import Item

ITEMS = (
    Item("Fig. 1", "the two staggered meshes", "fig-1"),
    Item("Fig. 2", "ring CCD equals the adiabatic connection", "fig-2"),
    Item("Fig. 3", "RPA of the solids", "fig-3"),
    Item("Fig. 4", "RPA-SOSEX of the solids", "fig-4"),
    Item("Fig. 5", "the vertices of a ring", code="chem.ring_term"),
    Item("Fig. 6", "rings of second and third order, by their energies", "figs-5-to-7"),
    Item("Fig. 7", "the vertices of RPA and SOSEX", code="chem.ring_term"),
    Item("Fig. 8", "RPA in gth-dzvp", "fig-8"),
    Item("Fig. 9", "head and wings", "fig-9"),
    Item("Section 5.2, quasi-1D and 2D", "super-algebraic, Nk^-2, Nk^-1", "rates", only="quasi"),
    Item(
        "Section 5.2, 3D",
        "Nk^-5/3 with high symmetry, or else Nk^-1",
        "rates",
        only="3D",
    ),
)
