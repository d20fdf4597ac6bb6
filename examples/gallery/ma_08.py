"""Ma et al., Fig. 8: as two resonant sheets close up, three frequencies divide four branches."""

from comparison import Row, show
from drawing import legend_below, panels
from ma_cases import RESONANT
from ma_diagram import diagram, tm_runaway
from matplotlib.figure import Figure

from lensatlas.solvers import solve
from lensatlas.solvers.sheets import mixing_frequencies

CLOSED = {**RESONANT, "spacing": 1e-9}  # mm; stands for zero


def dividers() -> dict[str, float]:
    mixing = mixing_frequencies(**RESONANT)
    upper_tm = solve("sheet-pair", **CLOSED, polarization="TM", frequency=10)
    return {
        "lower mixing (10)": float(mixing["lower_frequency"]),
        "resonance": float(upper_tm["cutoff_frequency"]),
        "upper mixing (11)": float(mixing["upper_frequency"]),
    }


def draw(points: int = 4000) -> Figure:
    figure, ((panel,),) = panels(height=4)
    diagram(panel, CLOSED, top=12, points=points, widest=4)
    lines = dividers()
    panel.hlines(list(lines.values()), *panel.get_xlim(), color="black", linestyle=":", linewidth=1)
    panel.secondary_yaxis("right").set_ticks(list(lines.values()), list(lines))
    legend_below(panel)
    return figure


def numbers() -> list[Row]:
    lower, resonance, upper = dividers().values()
    runaway = [tm_runaway(CLOSED, 1, 0.99 * resonance), tm_runaway(CLOSED, 1.01 * resonance, 12)]
    cutoffs = solve("sheet-pair", **CLOSED, polarization="TE", frequency=[5, 10])["cutoff_frequency"]
    return [
        Row("mixing frequencies (GHz)", "by (10); (11)", [lower, upper], 2),
        Row("the TM index passes 100 at (GHz)", "the mixing frequencies", runaway, 2),
        Row("TE cut-offs (GHz)", "the mixing frequencies", cutoffs, 2),
    ]


if __name__ == "__main__":
    show(draw(), numbers())
