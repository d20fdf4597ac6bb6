"""The sheets of Ma, Mirmoosa and Tretyakov's sections II and III."""

# The text gives 2.5 nH, but the captions of Figs. 4 to 6 fit 10 nH.
AS_STATED = {"model": "nonresonant", "inductance": 2.5}
AS_CAPTIONED = {"model": "nonresonant", "inductance": 10}
RESONANT = {"model": "resonant", "inductance": 10, "capacitance": 0.07}

# The four panels of Figs. 4 to 6.
MODES = {
    "(a) TM, 2.7 GHz, 1 mm apart": {**AS_CAPTIONED, "polarization": "TM", "frequency": 2.7, "spacing": 1},
    "(b) TM, 2.7 GHz, 10 nm apart": {**AS_CAPTIONED, "polarization": "TM", "frequency": 2.7, "spacing": 1e-5},
    "(c) TE, 5 GHz, 1 mm apart": {**AS_CAPTIONED, "polarization": "TE", "frequency": 5, "spacing": 1},
    "(d) TE, 5 GHz, 10 nm apart": {**AS_CAPTIONED, "polarization": "TE", "frequency": 5, "spacing": 1e-5},
}
SHEETS = ("inductive sheet", "capacitive sheet")
# The component of E along the sheets, and so along their currents.
TANGENTIAL = {"TM": "e_x", "TE": "e_y"}
