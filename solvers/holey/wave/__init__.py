"""The mode-matching system (6) and (7) at any frequency. Lengths here are in units of the shorter period."""
