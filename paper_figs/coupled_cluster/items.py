"""The paper's numbered items."""

from paper_figs.frame import Item


def _lemma(n: int, subject: str, more: str = "") -> Item:
    """Of the checks that name a lemma, only those that name this one concern it."""
    return Item(f"Lemma {n}", subject, f"lemmas-12-to-20 table-v-1 {more}", f"^(?!Lemma (?!{n},))")


def _remark(n: int) -> Item:
    subject = f"Lemma {n - 1}, uniformly in a parameter"
    return Item(f"Remark {n}", subject, "remarks-13-to-21", f"^Remark {n},")


ITEMS = (
    Item("Theorem 1", "CCD(n) errs as Nk^-1/3", "theorem-1 lemmas-5-to-7", r"^CCD\(|^Lemma [56]"),
    Item("Corollary 2", "MP2 errs as Nk^-1, MP3 as Nk^-1/3", "theorem-1 lemmas-5-to-7", "MP[23]"),
    Item("Corollary 3", "converged CCD errs as Nk^-1/3", "theorem-1", "^CCD$"),
    Item(
        "Lemma 4",
        "the amplitude has order 0 at q = 0",
        "lemma-4 inverse-volume/lemmas-8-and-9",
        "has order|^Lemma 8",
    ),
    Item("Lemma 5", "the energy of the exact amplitude errs as Nk^-1", "lemmas-5-to-7", "^Lemma 5"),
    Item("Lemma 6", "one iteration errs as Nk^-1/3", "lemmas-5-to-7", "^Lemma 6"),
    Item("Lemma 7", "the iteration is Lipschitz, uniformly in Nk", "lemmas-5-to-7", "^Lemma 7"),
    Item("Definition 8", "an algebraic singularity", code="qs.Singularity"),
    Item("Remark 9", "the term's use in integral equations", code="qs.measure_order"),
    Item("Definition 10", "a singularity, with parameters", code="qs.SingularityClass"),
    Item("Lemma 11", "the order of a partial integral, misprint corrected", "lemma-11"),
    _lemma(12, "smooth: super-algebraic"),
    _remark(13),
    _lemma(14, "one singular point: m^-(d+γ)", "lemma-14"),
    _remark(15),
    _lemma(16, "two singular points: m^-(d+γ)"),
    _remark(17),
    _lemma(18, "two variables: m^-(d+min γ)"),
    _remark(19),
    _lemma(20, "two variables and their difference, given min γ ≤ 0"),
    _remark(21),
    Item("Fig. V.1", "the diagrams of the linear terms", "fig-v-1"),
    Item("Fig. VI.1", "six terms of the model, up to 16³", "fig-vi-1"),
    Item("Table V.1", "the five types of integral", "table-v-1"),
    Item("Table V.2", "the rate of each term", "table-v-2"),
    Item("Table B.1", "the linear terms by their singular points", "tables-b", "linear"),
    Item("Table B.2", "the quadratic terms by their singular sets", "tables-b", "quadratic"),
)
