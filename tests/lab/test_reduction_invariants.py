"""Seeded synthetic pumps: the route, the units and the order of points change no result."""

import math
from itertools import product

import numpy as np
import pytest
from pytest import approx

from pumplib.analysis.sweeps import sweep_rows
from tests.seeded_slips import as_run

RESULTS = ("flow", "head", "power", "efficiency", "npsh")
G, POINTS = 9.80665, 8
# Each unit in SI, by its definition.
UNITS = {
    "flow": {"m3/h": 1 / 3600, "l/s": 1e-3, "l/min": 1e-3 / 60, "usgpm": 231 * 0.0254**3 / 60},
    "pressure": {"bar": 1e5, "kPa": 1e3, "psi": 0.45359237 * G / 0.0254**2, "mCE": 1000 * G},
    "power": {"kW": 1e3, "W": 1},
    "length": {"m": 1, "mm": 1e-3, "in": 0.0254, "ft": 0.3048},
}


class Bench:
    """True results, and the gauge pressures that Bernoulli's equation gives for them."""

    def __init__(self, seed):
        self.random = random = np.random.default_rng(seed)
        self.rho, self.air, self.vapour = random.uniform([600, 85e3, 1e3], [1300, 103e3, 50e3])
        self.omega, self.rise, self.inlet_height = random.uniform([100, -1, -0.5], [370, 1, 0.5])
        self.bores = random.uniform([0.1, 0.06], [0.2, 0.1])
        flow, head, eta, npsh = random.uniform([0.002, 10, 0.3, 3], [0.05, 90, 0.85, 15], (8, 4)).T
        self.truth = flow, head, self.rho * G * flow * head / eta, eta, npsh
        entry, exit_ = ((flow / (math.pi * d * d / 4)) ** 2 / (2 * G) for d in self.bores)
        weight = self.rho * G
        self.inlet = (npsh - entry - self.inlet_height) * weight + self.vapour - self.air
        self.outlet = self.inlet + (head - self.rise - exit_ + entry) * weight

    def written(self, dimension, value):
        """The value in a unit picked at random, and that unit."""
        unit = self.random.choice(list(UNITS[dimension]))
        return value / UNITS[dimension][unit], unit

    def column(self, name, dimension, values):
        values, unit = self.written(dimension, values)
        return {f"{name} [{unit}]": values}

    def reduce(self, columns, order=slice(None), **more):
        stated = {
            "atmosphere": self.written("pressure", self.air),
            "vapour_pressure": self.written("pressure", self.vapour),
            "gauge_height": self.written("length", self.rise),
            "inlet_gauge_height": self.written("length", self.inlet_height),
            "inlet_diameter": self.written("length", self.bores[0]),
            "outlet_diameter": self.written("length", self.bores[1]),
            "density": (self.rho, "kg/m3"),
            "speed": (self.omega * 30 / math.pi, "rpm"),
        }
        texts = {name: f"{value:.14g} {unit}" for name, (value, unit) in stated.items()}
        cells = {name: [f"{v:.14g}" for v in values[order]] for name, values in columns.items()}
        return as_run(cells, **texts, **more).points

    def routes(self):
        """For flow, head and power, each way to read it: its columns and its conditions."""
        flow, head, power, eta, _ = self.truth
        inlet, outlet, weight = self.inlet, self.outlet, self.rho * G

        def gauges(**readings):
            columns = [self.column(name, "pressure", values) for name, values in readings.items()]
            return {header: values for each in columns for header, values in each.items()}, {}

        arm, motor = {"torque_arm": "0.4 m"}, {"motor_efficiency": "90 %"}
        supply = {"voltage": "400 V", "power_factor": "0.8", "phases": "3"}
        return (
            [
                (self.column("flow", "flow", flow), {}),
                ({"fill_time [s]": 0.2 / flow}, {"volume": "200 l"}),
            ],
            [
                gauges(inlet_pressure=inlet, outlet_pressure=outlet),
                gauges(inlet_vacuum=-inlet, outlet_absolute_pressure=outlet + self.air),
                gauges(inlet_absolute_pressure=inlet + self.air, outlet_pressure=outlet),
                gauges(
                    inlet_pressure=inlet, differential_pressure=outlet - inlet + self.rise * weight
                ),
                (
                    {"inlet_pressure [m]": inlet / weight, "outlet_pressure [m]": outlet / weight},
                    {},
                ),
                ({"inlet_pressure [Pa]": inlet, "head [ft]": head / 0.3048}, {}),
            ],
            [
                (self.column("shaft_power", "power", power), {}),
                ({"torque [N.m]": power / self.omega}, {}),
                ({"balance_force [N]": power / self.omega / 0.4}, arm),
                ({"balance_mass [kg]": power / self.omega / 0.4 / G}, arm),
                (self.column("electrical_power", "power", power / 0.9), motor),
                ({"current [A]": power / 0.9 / (math.sqrt(3) * 400 * 0.8)}, motor | supply),
                ({"efficiency [%]": 100 * eta}, {}),
            ],
        )


@pytest.mark.parametrize("seed", range(10))
def test_every_route_in_any_units_and_any_order_gives_the_truth(seed):
    bench = Bench(seed)
    for (a, x), (b, y), (c, z) in product(*bench.routes()):
        order = bench.random.permutation(POINTS)
        points = bench.reduce(a | b | c, order, **x, **y, **z)
        for name, truth in zip(RESULTS, bench.truth, strict=True):
            assert getattr(points, name) == approx(truth[order], rel=1e-8), (name, *a, *b, *c)


@pytest.mark.parametrize("seed", range(5))
def test_water_is_the_same_on_any_thermometer_and_in_any_order(seed):
    random = np.random.default_rng(seed)
    celsius, order = random.uniform(5, 90, POINTS).round(1), random.permutation(POINTS)
    gauges = {"flow [l/s]": 10, "inlet_pressure [bar]": 0.5, "outlet_pressure [bar]": 3}
    gauges = {header: [value] * POINTS for header, value in gauges.items()}
    first = as_run(gauges | {"temperature [°C]": celsius}).points
    second = as_run(gauges | {"temperature [°F]": (celsius[order] * 1.8 + 32).round(2)}).points
    assert second.npsh == approx(first.npsh[order]) and second.head == approx(first.head[order])
    assert second.assumed == first.assumed


@pytest.mark.parametrize("seed", range(10))
def test_npsh3_is_the_same_in_feet_and_in_any_order(seed):
    random = np.random.default_rng(seed)
    stages, knee = random.integers(1, 10), random.uniform(5, 6)
    npsh, order = np.arange(12, 1, -0.5), random.permutation(22)
    # The first stage loses 2 % of its 30 m for each metre of NPSH below the knee.
    head = 30 * (stages - 0.02 * np.maximum(knee - npsh, 0))
    for unit, size, rows in (("m", 1, slice(None)), ("ft", 0.3048, order)):
        columns = {f"npsh [{unit}]": npsh[rows] / size, f"head [{unit}]": head[rows] / size}
        run = as_run({"flow [l/s]": [10] * 22} | columns, "npsh", stages=str(stages))
        (row,) = sweep_rows(run)
        assert row["npsh3_m"] == approx(knee - 1.5)
