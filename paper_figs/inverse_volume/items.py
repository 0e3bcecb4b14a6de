"""The preprint's numbered items."""

from paper_figs.frame import Item


def _restated(label: str, earlier: str) -> Item:
    figure = "lemmas-12-to-20" if earlier.startswith("Lemma") else "remarks-13-to-21"
    subject = f"{earlier} of the coupled-cluster paper"
    return Item(label, subject, f"coupled-cluster/{figure}", f"^{earlier},")


ITEMS = (
    Item(
        "Theorem 1",
        "corrected CCD(n) errs as Nk^-1",
        "table-i-1 lemmas-10-and-13",
        r"\) with both|average, both",
    ),
    Item("Corollary 2", "corrected CCD errs as Nk^-1", "corollary-2"),
    Item("Theorem 3", "uncorrected CCD(n) errs as Nk^-1/3", "table-i-1", r"\) with none"),
    Item("Theorem 4", "uncorrected CCD errs as Nk^-1", "table-i-1", "^ccd with none"),
    Item("Remark 5", "one correction alone leaves Nk^-1/3", "table-i-1", "with (orbitals|eri)"),
    Item("Definition 6", "an algebraic singularity", code="qs.Singularity"),
    Item("Definition 7", "a singularity, with parameters", code="qs.SingularityClass"),
    Item("Lemma 8", "the amplitude has order 0 at q = 0", "lemmas-8-and-9", "^Lemma 8"),
    Item(
        "Lemma 9", "the energy of the exact amplitude errs as Nk^-1", "lemmas-8-and-9", "^Lemma 9"
    ),
    Item(
        "Lemma 10", "a corrected contraction errs as 1 / (|q|² Nk)", "lemmas-10-and-13", "^Lemma 10"
    ),
    Item("Remark 11", "next to q = 0 that is Nk^-1/3", "lemmas-10-and-13", "at q = 1/m$"),
    Item("Lemma 12", "the error of orbital energies", "lemma-12 diamond"),
    Item("Lemma 13", "the iteration keeps the form of the error", "lemmas-10-and-13", "^Lemma 13"),
    Item(
        "Remark 14",
        "the maximum norm against the average",
        "lemmas-10-and-13",
        "norm|at q = (0|1/m)$",
        settle="The whole CCD(2) amplitude on 8³, which takes about 27 GB. The uncorrected maximum "
        "times m is constant within 3% from 3³ to 6³, but only even meshes hold its place, on the "
        "zone's boundary, and it takes four of them to pin a rate.",
    ),
    Item("Lemma 15", "a second factor that vanishes at the singular point", "lemma-15"),
    Item("Remark 16", "the prefactors of Lemma 15", "lemma-15"),
    _restated("Lemma 17", "Lemma 12"),
    _restated("Remark 18", "Remark 13"),
    _restated("Lemma 19", "Lemma 14"),
    _restated("Remark 20", "Remark 15"),
    _restated("Lemma 21", "Lemma 16"),
    _restated("Remark 22", "Remark 17"),
    Item("Fig. IV.1", "H2 under the four Madelung settings", "fig-iv-1"),
    Item("Table I.1", "the rate of each setting", "table-i-1"),
)
