"""The laws of times: the families, SciPy's laws, their transforms and tails."""
