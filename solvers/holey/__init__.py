"""Parallel-plate waveguides with a lattice of holes (Fischer and Valerio, IEEE TAP 70(11), 2022)."""
