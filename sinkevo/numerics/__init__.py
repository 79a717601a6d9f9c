"""Private. Solvers that know no biology."""
