"""The kernel and the measures in floating point."""
