"""Compute the data that ship: `python -m paper_figs.frame.ship [NAME ...]`, in a clone.

With no name, it computes the figures whose data are missing or stale.
"""

import sys
import time

from paper_figs.frame import shipped
from paper_figs.frame.catalogue import find
from paper_figs.frame.making import ship

if __name__ == "__main__":
    names = sys.argv[1:]
    for figure in find(names):
        if names or shipped.read(figure) is None:
            start = time.process_time()
            verdict = ship(figure).verdict
            print(f"{figure.name}: {verdict}, {time.process_time() - start:.0f} s", flush=True)
