"""Benchmarks. `python -m benchmarks` runs the solver suite; other modules run on their own."""
