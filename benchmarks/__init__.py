"""Our time and memory beside a peer's. `python -m benchmarks [NAME...]` runs them."""
