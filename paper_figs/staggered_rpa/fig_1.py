"""Fig. 1: two staggered meshes in two dimensions."""

from paper_figs.staggered_mp2.fig_1 import CLAIM, check, compute, draw

__all__ = ["CLAIM", "check", "compute", "draw"]
