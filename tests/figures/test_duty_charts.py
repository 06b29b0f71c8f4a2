import numpy as np
from pytest import approx

from pumplib.figures import Figure
from pumplib.figures.duty import duty_chart
from pumplib.handbook.hydraulics import compare_losses, loss_table, moody_chart
from pumplib.physics.curves import fit_pump_curve
from pumplib.physics.system import SystemCurve


def test_the_duty_chart_marks_both_crossings():
    q = np.linspace(0, 50, 6)
    pump = fit_pump_curve(q / 3600, 30 + 0.2 * q - 0.005 * q**2, density=1000)
    chart = duty_chart({"Pump": pump}, {"Low": SystemCurve(31), "Too high": SystemCurve(40)})
    marks = chart.vconcat[0].layer[-1].data.values
    assert [mark["flow_m3h"] for mark in marks] == approx([5.86, 34.14], abs=0.005)
    assert [mark["stable"] for mark in marks] == [False, True]


def test_the_moody_chart_draws():
    svg = Figure(moody_chart(), alt="Moody's chart.").svg()
    assert "10⁸" in svg and "smooth" in svg


def test_the_loss_table_leaves_out_unusual_velocities():
    table = loss_table([1, 28.274], [100]).DN100
    # 1 m/s: Re = 1e5 and ε/D = 0.00046, where Moody's chart reads 0.020.
    assert np.isnan(table[0]) and table[1] == approx(0.020 * 1000 / 19.61, rel=0.02)


def test_the_guides_one_wild_elbow_stands_out(reference):
    printed = compare_losses(reference.sql("FROM printed_pipe_losses WHERE part = 'elbow'"))
    wild = printed[printed.ratio > 3]
    assert wild[["dn", "flow_m3h", "loss_mm"]].to_numpy().tolist() == [[40, 9, 1122]]
