"""Ma et al., Fig. 9: square patches over their complementary grid, with a period of 10 mm."""

from comparison import Row, show
from ma_patches import patch_diagrams, patch_numbers
from matplotlib.figure import Figure

PAIR = {"model": "patch-grid", "period": 10, "strip_width": 0.2}
SPACINGS = [10, 50]


def draw(points: int = 400) -> Figure:
    return patch_diagrams(PAIR, SPACINGS, top=8, points=points)


def numbers() -> list[Row]:
    return patch_numbers(PAIR, SPACINGS, top=8)


if __name__ == "__main__":
    show(draw(), numbers())
