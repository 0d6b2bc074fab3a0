"""Plain immutable data: problems, results and errors."""
