"""Casaletti, Fig. 14: the band gap and the leaky range of the tensors of Fig. 13, with all components modulated."""

from casaletti_diagram import diagram, gaps
from casaletti_surfaces import PROFILES, TENSORS
from comparison import Row, show
from drawing import legend_below, panels
from matplotlib.figure import Figure

# The paper's triangle (32) and square (33) are odd, so they peak a quarter period after its cosine (19).
MIXED = {"profile_xx": "cosine", "profile_yy": "triangle", "profile_xy": "square", "phase_yy": -90, "phase_xy": -90}


def surfaces(tensor: dict) -> dict[str, dict]:
    return {profile: tensor | {"profile": profile} for profile in PROFILES} | {"mixed": tensor | MIXED}


def draw(points: int = 300) -> Figure:
    figure, axes = panels(2, 2, sharey="row")
    for row, (title, tensor), top in zip(axes, TENSORS.items(), (36, 24), strict=True):
        diagram(row, "modulated-tensor", surfaces(tensor), top=top, points=points)
        for panel in row:
            panel.set(title=title)
    legend_below(axes[0, 0], 5)
    return figure


def numbers() -> list[Row]:
    rows = []
    for title, tensor in TENSORS.items():
        estimate, middles, widths = gaps("modulated-tensor", surfaces(tensor))
        rows += [
            Row(f"{title[:3]} the gap's middle from (49) (GHz)", "by (51) and (52)", estimate, 1),
            Row(f"{title[:3]} its exact middle (GHz)", "", middles, 1),
            Row(f"{title[:3]} its width (GHz)", "", widths, 1),
        ]
    return rows


if __name__ == "__main__":
    show(draw(), numbers())
