"""Ease measured beside its peers; `scripts/benchmark.py` prints the rows."""
