"""Work on formulas: exact arithmetic, evaluation, sweeps and the formula check."""
