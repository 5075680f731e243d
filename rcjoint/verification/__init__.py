"""Benchmarks with known answers, and tested specimens with their measured results."""
