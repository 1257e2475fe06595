"""NGTN, a solver for sparse nonlinear programs."""
