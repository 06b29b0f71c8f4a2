"""Moody's chart and the tables of losses, against Colebrook's equation solved here."""

import math

import numpy as np
import pandas as pd
from pytest import approx

from pumplib.handbook.hydraulics import compare_losses, loss_table, moody_chart

VISCOSITY = 1.0034e-6  # m²/s, of water at 20 °C
STEEL = 0.046  # mm


def colebrook(reynolds, relative_roughness):
    factor = 0.02
    for _ in range(30):
        factor = (-2 * np.log10(relative_roughness / 3.7 + 2.51 / reynolds / factor**0.5)) ** -2
    return factor


def flow_m3h(velocity, bore_mm):
    return 3600 * velocity * math.pi / 4 * (bore_mm / 1e3) ** 2


def loss_per_metre(velocity, bore_mm):
    bore = bore_mm / 1e3
    return colebrook(velocity * bore / VISCOSITY, STEEL / bore_mm) / bore * velocity**2 / 19.6133


def test_each_line_of_moodys_chart_has_the_roughness_of_its_label():
    gap, lines, labels = (layer.data for layer in moody_chart().layer)
    assert gap.iloc[0].tolist() == [2000, 4000]
    assert lines.line.nunique() == 10
    for name, line in lines.groupby("line"):
        reynolds = line.reynolds.to_numpy()
        if name == "laminar":
            exact = 64 / reynolds
        else:
            exact = colebrook(reynolds, 0 if name == "smooth" else float(name))
            assert labels[labels.line == name].factor.tolist() == approx([exact[-1]], rel=1e-4)
        assert line.factor.to_numpy() == approx(exact, rel=1e-4)


def test_the_loss_table_runs_from_0_3_to_4_5_metres_a_second():
    table = loss_table([flow_m3h(v, 80) for v in (0.29, 0.31, 4.4, 4.6)], [80])
    exact = [np.nan, 100 * loss_per_metre(0.31, 80), 100 * loss_per_metre(4.4, 80), np.nan]
    assert table.DN80.tolist() == approx(exact, rel=1e-3, nan_ok=True)


def test_printed_losses_are_set_against_a_metre_of_pipe_or_one_fitting():
    parts = ["pipe", "elbow", "check valve", "foot valve"]
    synthetic = pd.DataFrame(
        {"part": parts, "dn": 100, "flow_m3h": flow_m3h(2, 100), "loss_mm": 50}
    )
    table = compare_losses(synthetic)
    # Crane's K is 20, 100 and 75 times the fully turbulent friction factor.
    turbulent = (-2 * math.log10(STEEL / 100 / 3.7)) ** -2
    fittings = [1e3 * n * turbulent * 2**2 / 19.6133 for n in (20, 100, 75)]
    assert table.velocity_m_s.tolist() == approx([2] * 4)
    assert table.computed_mm[0] == approx(1e3 * loss_per_metre(2, 100), rel=1e-3)
    assert table.computed_mm[1:].tolist() == approx(fittings, rel=0.02)
    assert (table.ratio * table.computed_mm).tolist() == approx([50] * 4)
