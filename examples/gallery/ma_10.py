"""Ma et al., Fig. 10: square patches over their complementary grid, with a period of 1 mm."""

from comparison import Row, show
from ma_patches import patch_diagrams, patch_numbers
from matplotlib.figure import Figure

PAIR = {"model": "patch-grid", "period": 1, "strip_width": 0.1}
SPACINGS = [1, 5]


def draw(points: int = 400) -> Figure:
    return patch_diagrams(PAIR, SPACINGS, top=120, points=points)


def numbers() -> list[Row]:
    return patch_numbers(PAIR, SPACINGS, top=120)


if __name__ == "__main__":
    show(draw(), numbers())
