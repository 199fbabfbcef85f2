"""Many questions about one formula: Solver, model enumeration and minimal cores."""
