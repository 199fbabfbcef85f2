"""`check`: batches of formulas against the reference, their rows and their report."""
