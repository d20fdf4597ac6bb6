"""Ma et al., Fig. 3: as the two sheets close up, TM ends at the frequency where TE begins."""

from comparison import Row, show
from drawing import legend_below, panels
from ma_cases import AS_CAPTIONED, AS_STATED
from ma_diagram import diagram, tm_runaway
from matplotlib.figure import Figure

from lensatlas.solvers import solve
from lensatlas.solvers.sheets import mixing_frequencies

CLOSED = {"spacing": 1e-9}  # mm; stands for zero


def draw(points: int = 1000) -> Figure:
    figure, (axes,) = panels(1, 2, height=3.6)
    for panel, pair in zip(axes, (AS_STATED, AS_CAPTIONED), strict=True):
        mixing = float(mixing_frequencies(**pair)["lower_frequency"])
        diagram(panel, pair | CLOSED, top=2 * mixing, points=points, widest=5)
        panel.axhline(mixing, color="black", linestyle=":", label="mixing frequency (6)")
        panel.set(title=f"{pair['inductance']} nH")
    legend_below(axes[0])
    return figure


def numbers() -> list[Row]:
    pairs = (AS_STATED, AS_CAPTIONED)
    mixing = [mixing_frequencies(**pair)["lower_frequency"] for pair in pairs]
    runaway = [tm_runaway(pair | CLOSED, 1, 20) for pair in pairs]
    cutoff = [
        solve("sheet-pair", **pair, **CLOSED, polarization="TE", frequency=1)["cutoff_frequency"] for pair in pairs
    ]
    return [
        Row("mixing frequency at 2.5; 10 nH (GHz)", "by (6)", mixing, 2),
        Row("the TM index passes 100 at (GHz)", "the mixing frequency", runaway, 2),
        Row("TE cut-off (GHz)", "the mixing frequency", cutoff, 2),
    ]


if __name__ == "__main__":
    show(draw(), numbers())
