"""Exact solvers. `limits` says what the measures are; the others differ only in their arithmetic."""
