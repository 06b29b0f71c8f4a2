"""Synthetic logs: five plateaus, with settling between them and noise on top."""

import datetime

import numpy as np
import pytest

from pumplib.errors import InputError, PumplibWarning
from pumplib.sheets.logger import read_log
from pumplib.sheets.options import SheetOptions
from pumplib.sheets.questions import Answer, SheetError
from pumplib.sheets.reader import read_sheet

FLOWS = np.array([0.0, 20, 40, 60, 80])
START = datetime.datetime(2024, 3, 14, 23, 58)


def samples(rate=1, noise=0.2, ramp=False, seed=0):
    """Each level is held for 60 s, of which the first 12 are the move to it."""
    time = np.arange(300 * rate) / rate
    stage, since = (time // 60).astype(int), time % 60
    left = np.clip(1 - since / 12, 0, 1) if ramp else np.exp(-since / 2)
    flow = FLOWS[stage] - 20 * left * (stage > 0)
    jitter = np.random.default_rng(seed).normal(0, noise, (2, len(time)))
    return time, flow + jitter[0], 40 - 0.002 * flow**2 + jitter[1] / 4


def save(path, time, flow, head, *, stamp=None, comma=False):
    rows = ["Bench log", "speed: 2900 rpm", f"{'Time' if stamp else 't (s)'};Q (m3/h);H (m)"]
    for t, q, h in zip(time, flow, head, strict=True):
        when = f"{START + datetime.timedelta(seconds=t):{stamp}}" if stamp else f"{t:.2f}"
        rows.append(f"{when};{q:.4f};{h:.4f}".replace(".", "," if comma else "."))
    path.write_text("\n".join(rows) + "\n")
    return path


@pytest.mark.parametrize("ramp", [False, True])
@pytest.mark.parametrize(("rate", "noise"), [(1, 0), (1, 0.2), (1, 0.8), (10, 0.2)])
def test_plateaus_become_points(tmp_path, rate, noise, ramp):
    (sheet,) = read_sheet(save(tmp_path / "log", *samples(rate, noise, ramp), comma=ramp))
    assert sheet.readings.columns["flow"].numbers == pytest.approx(FLOWS, abs=0.01 + noise / 2)
    assert sheet.conditions == {"speed": "2900 rpm"}
    for window in (w for w in sheet.windows if w.quantity == "flow"):
        assert 60 * (window.point - 1) <= window.start_s < window.end_s < 60 * window.point + 3
        assert window.samples > 30 * rate
        assert window.scatter == pytest.approx(noise, abs=0.01 + noise / 3)


def test_a_spike_is_left_out_of_its_window(tmp_path):
    time, flow, head = samples()
    flow[155] += 30
    (sheet,) = read_sheet(save(tmp_path / "log", time, flow, head))
    assert sheet.readings.columns["flow"].numbers == pytest.approx(FLOWS, abs=0.1)


def test_a_slow_ramp_has_no_points(tmp_path):
    time = np.arange(600.0)
    path = save(tmp_path / "log", time, time / 6, 40 - time / 60)
    with pytest.raises(InputError, match="--no-logger"):
        read_sheet(path)
    assert len(read_sheet(path, SheetOptions(logger=False))[0].readings) == 600


@pytest.mark.parametrize(
    "stamp",
    [
        "%Y-%m-%dT%H:%M:%S",
        "%d/%m/%Y %H:%M:%S",
        "%m/%d/%Y %I:%M:%S %p",
        "%d %b %Y %H:%M:%S",
        "%H:%M:%S",
        "%H:%M:%S %d-%m-%Y",
        "%I:%M:%S %p %m/%d/%y",
        "%d.%m.%Y %H:%M:%S,%f",
        "%d/%m/%Y %H:%M:%S:000",
        "%d/%m/%Y %Hh%Mm%Ss",
        "%a %d %B %Y %H:%M:%S",
        "%b %d, %Y %H:%M:%S",
        "%y/%m/%d %H:%M:%S",
        "%Y-%m-%d %H-%M-%S",
        "%Y-%m-%d %I:%M:%S %p",
        "%d/%m/%Y %H:%M:%S +0000",
    ],
)
def test_clock_times_cross_midnight(tmp_path, stamp):
    time, flow, head = samples()
    log = read_log(save(tmp_path / "log", time, flow, head, stamp=stamp))
    assert log.time == pytest.approx(time)
    assert log.start == (START if "%d" in stamp else None)
    assert log.si("flow") == pytest.approx(flow / 3600, abs=1e-7)


def test_a_long_log_counts_its_lost_samples(tmp_path):
    rows = [f"{t},{'ERR' if t == 2500 else 12.5}" for t in range(3000)]
    (tmp_path / "log").write_text("\n".join(["t (min),Q (l/s)", *rows]))
    with pytest.warns(PumplibWarning, match="1 of 3000"):
        log = read_log(tmp_path / "log")
    assert (log.time[-1], np.nansum(log.values["flow"])) == (2999 * 60, 2999 * 12.5)


def stamped(tmp_path, stamps, **options):
    rows = [f"{stamp};{n};{n + 1}" for n, stamp in enumerate(stamps)]
    (tmp_path / "log").write_text("\n".join(["Time;Q (l/s);H (m)", *rows]), encoding="utf-8")
    return read_log(tmp_path / "log", SheetOptions(**options))


def question_of(function, *arguments, **options):
    with pytest.raises(SheetError) as caught:
        function(*arguments, **options)
    (question,) = caught.value.questions
    return question


@pytest.mark.parametrize(
    ("stamps", "step"),
    [
        (["13/05/23 22", "13/05/23 23", "14/05/23 00"], 3600),
        (["2023-05-13 22", "2023-05-13 23", "2023-05-14 00"], 3600),
        (["09:15:00 3-2-2025", "09:15:01 3-2-2025", "09:15:02 3-2-2025"], 1),
        (["03/02/2025 23:00", "04/02/2025", "04/02/2025 01:00"], 3600),
        (["02/03/2025 23:00", "02/04/2025 00:00", "02/04/2025 01:00"], 3600),
        (["28 févr. 2025 23:00", "1 mars 2025 00:00", "1 mars 2025 01:00"], 3600),
        (["2025-03-30T01:00+01:00", "2025-03-30T03:00+02:00", "2025-03-30T04:00+02:00"], 3600),
        (["2024/3/14 上午 11:00", "2024/3/14 下午 12:00", "2024/3/14 下午 1:00"], 3600),
        (["23:00:00", "24:00:00", "25:00:00"], 3600),
        (["59:59.5", "00:00.0", "00:00.5"], 0.5),
        (["10:02", "10:01", "10:00"], 60),
    ],
)
def test_usual_stamps_need_no_flag(tmp_path, stamps, step):
    assert stamped(tmp_path, stamps).time == pytest.approx([0, step, 2 * step])


def test_a_day_order_that_changes_the_durations_is_asked(tmp_path):
    stamps = ["01/01/2025", "01/02/2025", "01/03/2025"]
    question = question_of(stamped, tmp_path, stamps)
    days = {
        answer.value: stamped(tmp_path, stamps, **answer.keywords).time[-1] / 86_400
        for answer in question.answers
    }
    assert days == {"%m/%d/%Y": 2, "%d/%m/%Y": 31 + 28}


@pytest.mark.parametrize("form", ["%d/%m/%Y %H:%M", "dd/mm/yyyy hh:mm", "jj/mm/aaaa hh:mm"])
def test_a_given_format_settles_the_date(tmp_path, form):
    stamps = ["03/02/2025 10:00", "03/02/2025 10:30"]
    assert stamped(tmp_path, stamps).start is None
    log = stamped(tmp_path, stamps, time_format=form)
    assert (log.start, log.time[-1]) == (datetime.datetime(2025, 2, 3, 10), 1800)


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%Q", "it's", "%d %d", "%"])
def test_a_format_that_does_not_fit_is_asked_unless_it_was_remembered(tmp_path, form):
    stamps = ["14/02/2025 10:00", "14/02/2025 10:30"]
    question = question_of(stamped, tmp_path, stamps, time_format=form)
    assert question.answers[0] == Answer("time_format", "%d/%m/%Y %H:%M")
    log = stamped(tmp_path, stamps, time_format=form, remembered=frozenset(["time_format"]))
    assert log.time[-1] == 1800


def test_an_unreadable_time_is_one_question(tmp_path):
    stamps = [f"2025/045 10:0{n}" for n in range(3)]
    assert question_of(stamped, tmp_path, stamps).answers[0].is_example
    log = stamped(tmp_path, stamps, time_format="%Y/%j %H:%M")
    assert (log.start, log.time[-1]) == (datetime.datetime(2025, 2, 14, 10), 120)


@pytest.mark.parametrize("count", [100, 3000])
def test_time_that_runs_backwards_offers_the_rows_of_each_log(tmp_path, count):
    first = [f"{500 + t};10;30" for t in range(count)]
    second = [f"{t};20;25" for t in range(60)]
    path = tmp_path / "log"
    path.write_text("\n".join(["Bench", "", "t (s);Q (l/s);H (m)", *first, "", *second]))
    ranges = [f"4:{count + 3}", f"{count + 5}:{count + 64}"]
    question = question_of(read_sheet, path)
    assert question.answers == (*(Answer("rows", r) for r in ranges), Answer("logger", False))
    for rows, flows in zip(ranges, ([10] * count, [20] * 60), strict=True):
        assert read_log(path, SheetOptions(rows=rows)).values["flow"].tolist() == flows


def test_rows_that_a_rig_remembers_never_cut_a_long_log_in_silence(tmp_path):
    (tmp_path / "log").write_text("\n".join(["t (s),Q (l/s)", *(f"{t},5" for t in range(3000))]))
    with pytest.warns(PumplibWarning, match="500 logged rows are left out"):
        read_log(tmp_path / "log", SheetOptions(rows="2:2501", remembered=frozenset({"rows"})))
