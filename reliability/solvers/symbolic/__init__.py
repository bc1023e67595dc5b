"""The kernel and the measures as exact formulas."""
