"""Plants that do not regenerate: several ageing clocks at once, or one that pauses.

`phases` writes each law as a short sum of exponentials, `chain` solves the plant as if the terms were the
stages of a Markov chain, and `solver` raises the number of terms until the answers agree.
"""
