"""Holes of any cross-section, by finite elements on the outline. Its lengths are in units of its own radius."""
