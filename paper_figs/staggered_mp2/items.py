"""The paper's numbered items. It has no numbered table, lemma or theorem."""

from paper_figs.frame import Item

ITEMS = (
    Item("Fig. 1", "the two staggered meshes", "fig-1"),
    Item("Fig. 2", "jumps of the amplitude, h(q) and S(G)", "fig-2"),
    Item("Fig. 3", "h(q) from both meshes", "fig-3"),
    Item("Fig. 4", "h(q) at the zone's corner", "fig-4"),
    Item("Fig. 5", "MP2 of the models", "fig-5"),
    Item("Fig. 6", "MP2 of H2", "fig-6"),
    Item("Fig. 7", "MP2 of LiH", "fig-7"),
    Item("Fig. 8", "MP2 of silicon", "fig-8"),
    Item("Fig. 9", "MP2 of diamond", "fig-9"),
    Item("Fig. 10", "removable and other jumps", "fig-10"),
    Item("Fig. 11", "direct and exchange parts, models", "fig-11"),
    Item(
        "Fig. 12",
        "direct and exchange parts, solids",
        "fig-12",
    ),
    Item("Fig. 13", "MP2 in gth-dzvp", "fig-13"),
)
