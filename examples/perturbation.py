"""The layout and true gap of (4.2) as alpha falls: `python examples/perturbation.py`."""

import sys

from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

import trussopt

problem = trussopt.Problem(
    domain={"box": [12, 6], "spacing": 1},
    material={"youngs_modulus": 1},
    supports=[{"where": {"x": 0}}],
    load_cases=[{"loads": [{"at": [12, 3], "force": [0, -1]}]}],
    design={"volume": 10},
)
figure = Figure(figsize=(9, 5), layout="constrained")
for axes, alpha in zip(figure.subplots(2, 2).flat, (0.5, 0.05, 0.005, 0.00005), strict=True):
    result = trussopt.design(problem, solver="ngtn", alpha=alpha)
    title = f"alpha {alpha:g}: compliance {result.value:.5g}, gap {result.gap:.1e}"
    print(title)
    widths = 6 * result.areas / result.areas.max()
    axes.add_collection(LineCollection(result.nodes[result.members], lw=widths, color="#222222"))
    axes.set(title=title, aspect="equal", xlim=(-0.3, 12.3), ylim=(-0.3, 6.3))
    axes.set_axis_off()
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "perturbation.png", dpi=120)
