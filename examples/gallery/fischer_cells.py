"""The cells of Fischer and Valerio's section IV. Their z is our x, and their x is our y."""

PLATES = {"period": 4, "depth": 5, "gap": 0.1}
SQUARE = {**PLATES, "shape": "square", "size": 3}
SLOT_ALONG = {**PLATES, "shape": "rectangle", "size_x": 3.5, "size_y": 1.5}
SLOT_ACROSS = {**PLATES, "shape": "rectangle", "size_x": 1.5, "size_y": 3.5}
# Assumed: the text gives no gap but the first, and no size of a circle.
GAPS = [0.1, 0.2, 0.5, 1]
CIRCLE = {**PLATES, "shape": "circle", "size": 3}
