"""Casaletti, Fig. 11: the band gap and the leaky range of a scalar surface."""

from casaletti_diagram import diagram, gaps
from casaletti_surfaces import PROFILES
from comparison import Row, show
from drawing import legend_below, panels
from matplotlib.figure import Figure

MEANS = {"TM": 400, "TE": -600}


def surfaces(mean: float) -> dict[str, dict]:
    return {profile: {"reactance": mean, "profile": profile} for profile in PROFILES}


def draw(points: int = 500) -> Figure:
    figure, axes = panels(2, 2, sharey=True)
    for row, letter, (name, mean) in zip(axes, "ab", MEANS.items(), strict=True):
        diagram(row, "modulated-scalar", surfaces(mean), top=36, points=points)
        for panel in row:
            panel.set(title=f"({letter}) {name}, mean {mean} Ω")
    legend_below(axes[0, 0])
    return figure


def numbers() -> list[Row]:
    rows = []
    for name, mean in MEANS.items():
        estimate, middles, widths = gaps("modulated-scalar", surfaces(mean))
        rows += [
            Row(f"{name}: the gap's middle by (37) (GHz)", "", estimate, 1),
            Row(f"{name}: its exact middle (GHz)", "near (37)", middles, 1),
            Row(f"{name}: its width (GHz)", "the square's is widest", widths, 1),
        ]
    return rows


if __name__ == "__main__":
    show(draw(), numbers())
