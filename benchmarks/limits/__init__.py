"""The zeta correction and `chem.limit`, measured: `python -m benchmarks.limits`.

Every point is cached with its time, so an interrupted run goes on where it stopped.
"""
