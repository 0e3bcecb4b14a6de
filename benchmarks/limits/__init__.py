"""The zeta correction and `chem.limit`, measured: `python -m benchmarks.limits`.

Every point is cached, so an interrupted run goes on where it stopped.
"""
