"""Where the time goes, by sampling one thread, and how fast the matrix products run."""

import dis
import linecache
import re
import sys
import threading
import time
from collections import Counter
from functools import partial

import numpy as np
import scipy.linalg
from threadpoolctl import threadpool_limits

from benchmarks.fitting import diamond
from benchmarks.fitting.series import METHODS
from quadsing.display import Table
from quadsing.fitting.convolution import propagator, tiles, transform

_PRODUCTS, _FACTORS, _TRANSFORMS = "matrix products", "factorisations", "transforms"
_PYSCF, _REST = "PySCF: the basis and its integrals", "elementwise work, copies, Python"


def samples(work) -> Counter:
    """Processor seconds by kind of work, file and line."""
    found, over, thread = Counter(), threading.Event(), threading.get_ident()
    clock = time.pthread_getcpuclockid(thread)

    def watch() -> None:
        last = time.clock_gettime(clock)
        while not over.wait(0.003):
            frame, now = sys._current_frames()[thread], time.clock_gettime(clock)
            found[_kind(frame), frame.f_code.co_filename, frame.f_lineno] += now - last
            last = now

    watcher = threading.Thread(target=watch)
    with threadpool_limits(1):
        watcher.start()
        try:
            work()
        finally:
            over.set()
            watcher.join()
    return found


def share(m=6) -> Table:
    """Plain `METHODS` from the cell on. A rate is that of the most common call of its kind."""
    seconds = Counter()
    for (kind, *_), each in samples(lambda: diamond.energies(diamond.system, METHODS, m)).items():
        seconds[kind] += each
    with threadpool_limits(1):
        rates = _rates(m)
    rows = [
        (kind, f"{each / seconds.total():.0%}", rates.get(kind, ""))
        for kind, each in seconds.most_common()
    ]
    return Table((f"{m}³", "share of the time", "rate, as a share of a large `zgemm`'s"), rows)


def _kind(frame) -> str:
    code, line = frame.f_code, linecache.getline(frame.f_code.co_filename, frame.f_lineno or 0)
    if code is transform.__code__ or "/fft/" in code.co_filename:
        return _TRANSFORMS
    if "/linalg/" in code.co_filename and "norm" not in code.co_name:
        return _FACTORS
    if "/pyscf/" in code.co_filename:
        return _PYSCF
    at = (x.argrepr for x in dis.get_instructions(code) if x.offset == frame.f_lasti)
    product = ("@" in line and "@" in at) or re.search(r"\b(matmul|zherk|dot)\(", line)
    return _PRODUCTS if product else _REST


def _rates(m, size=400, bands=22) -> dict[str, str]:
    def noise(*shape):
        return np.random.default_rng(0).normal(size=(*shape, 2)).view(complex)[..., 0]

    def rate(work, operations):
        times = []
        for _ in range(5):
            start = time.thread_time()
            work()
            times.append(time.thread_time() - start)
        return 8 * operations / min(times)

    large, square, waves = noise(1000, 1000), noise(size, size), noise(m**3, bands, size)
    peak, tile = rate(lambda: large @ large, 1000**3), tiles(size, m**3)[1]
    block = propagator(waves, tile)
    found = {
        "dense": rate(lambda: square @ square, size**3),
        "thin": rate(partial(propagator, waves, tile), block.size * bands),
        "lu": rate(partial(scipy.linalg.lu_factor, square.T, check_finite=False), size**3 / 3),
        # The count of a fast transform, whatever the products that stand in for it take.
        "fft": rate(partial(transform, block, (m,) * 3, 1), block.size * 5 / 8 * np.log2(m**3)),
    }
    dense, thin, lu, fft = (f"{each / peak:.0%}" for each in found.values())
    return {
        _PRODUCTS: f"{dense} (Π W) and {thin} (propagators) of {peak / 1e9:.0f} GFLOP/s",
        _FACTORS: f"{lu} (LU)",
        _TRANSFORMS: f"{fft}, counting 5 N log₂ N",
    }
