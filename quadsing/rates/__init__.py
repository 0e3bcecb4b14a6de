"""Convergence records: measured rates, verdicts and limits."""
