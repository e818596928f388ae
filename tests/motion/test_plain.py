"""Plain columns, as people and spreadsheets save them."""

import numpy as np
import pytest

from quake import InputError, QuakeWarning
from quake.motion import read_columns, read_components, read_record

K = np.arange(60)
A = np.round(0.3 * np.sin(0.25 * K + 3.5), 4)  # g


def table(row, header="", start=0):
    return header + "".join(
        row.format(k=k, t=start + 0.02 * k, ms=20 * k, a=a, b=2 * a) + "\n" for k, a in enumerate(A)
    )


def wrapped(count, form="{:12.4E}"):
    return "".join("".join(map(form.format, A[k : k + count])) + "\n" for k in range(0, len(A), count))


CSV = table("{t:.2f},{a}", "time,acc (g)\n")
UNITS, BOTH = {"units": "g"}, {"units": "g", "dt": 0.02}
SOUND = {
    "semicolons": (table("{t:.2f};{a}", "Zeit;a [g]\n").replace(".", ","), {}),
    "tabs and decimal commas": (table("{t:.2f}\t{a}").replace(".", ","), UNITS),
    "blanks and decimal commas": (table("{t:.2f} {a}").replace(".", ","), UNITS),
    "quoted decimal commas": (table('"{t:.2f}","{a}"', '"time","acc (g)"\n').replace(".", ","), {}),
    "one column of decimal commas": (table("{a}").replace(".", ","), BOTH),
    "titles": ("El Centro, 1940\n1940\ntime,acc (g)\n,\n" + table("{t:.2f},{a}"), {}),
    "a row of units": (table("{t:.2f},{a}", "Time,Acceleration\ns,g\n"), {}),
    "a short row of units": (table("{t:.2f},{a},{b}", "Time,Acc (g),Vel (m/s)\ns,,\n"), {}),
    "comments": (table("{t:.2f} {a}", "# units: g\n") + "# end\n", {}),
    "empty columns": (table(",{t:.2f},,{a},,", ",time,,acc_g,,\n"), {}),
    "numbered rows": (table("{k},{t:.2f},{a}", ",time,acc (g)\n"), {}),
    "numbered samples": (table("{k} {a}"), BOTH),
    "milliseconds": (table("{ms},{a}", "time (ms),acc (g)\n"), {}),
    "time second": (table("{a},{t:.2f}", "acc (g),time (s)\n"), {}),
    "late start": (table("{t:.2f} {a}", start=5), UNITS),
    "velocity first": (table("{t:.2f},{b},{a}", "t,Vel (cm/s),Acc (g)\n"), {}),
    "remarks": (table("{t:.2f},{a},ok", "time,acc (g),note\n"), {}),
    "a peak in a spare cell": (
        table("{t:.2f},{a},,,", "time,acc (g),,,\n").replace(",,,\n0.02", ",,PGA,0.3\n0.02"),
        {},
    ),
    "Japanese": (table("{t:.2f},{a}", "時間（秒）,加速度（ｇ）\n"), {}),
    "typeset minus": (CSV.replace("-", "\u2212"), {}),
    "step in a title": (table("{a}", "dt = 0.02 s\nAcceleration in g\n"), {}),
    "rate in a title": (table("{a}", "Sampling rate: 50 Hz\nUnits: g\n"), {}),
    "count and step": (table("{a}", "a title\n60 0.02\n"), UNITS),
    "wrapped, short last line": (wrapped(8), BOTH),
    "wrapped, full": (wrapped(3), BOTH),
    "wrapped, touching, D": (wrapped(8, "{:11.4E}").replace("E", "D"), BOTH),
    "one line": (",".join(map(str, A)), BOTH),
    "pairs along the line": (table("{t:.2f} {a}").replace("\n", " ", 1).replace("\n", " "), UNITS),
    "in rows": (" ".join(f"{0.02 * k:.2f}" for k in K) + "\n" + " ".join(map(str, A)), UNITS),
    "a table under PEER's header": (table("{t:.2f} {a}", "IN UNITS OF G\nNPTS= 60, DT= .02 SEC\n"), {}),
}


@pytest.mark.parametrize("name", SOUND)
def test_a_plain_file_gives_the_same_motion(save, name):
    text, given = SOUND[name]
    record = read_record(save(text), **given)
    assert record.dt == 0.02
    assert record.acceleration == pytest.approx(A * 9.80665, rel=1e-12)


FAULTY = {
    "no units": (table("{t:.2f} {a}"), {}, "does not state its units; give --units"),
    "nothing": (table("{a}"), {}, "units or time step"),
    "units of the peak only": (table("{t:.2f} {b}", "PGA (g) = 0.3\n"), {}, "does not state its units"),
    "a multiple of a unit": (table("{t:.2f},{a}", "time,acc (0.001 g)\n"), {}, "does not state its units"),
    "a fraction of a unit": (table("{t:.2f},{a}", "time,acc (g/10)\n"), {}, "does not state its units"),
    "a missing row": (CSV.replace(f"0.20,{A[10]}\n", ""), {}, "line 12: uneven time steps.*0.18 to 0.22"),
    "a shifted time": (CSV.replace("0.20,", "0.21,"), {}, "line 12: uneven time steps"),
    "a step unlike the header's": ("dt = 0.01\n" + CSV, {}, "header gives a time step of 0.01"),
    "a word": (CSV.replace(f"0.20,{A[10]}", "0.20,#N/A"), {}, "line 12: '#N/A' is not a finite number"),
    "an empty cell": (CSV.replace(f"0.20,{A[10]}", "0.20,"), {}, "line 12: has 1 values"),
    "a bad first value": (CSV.replace(f"0.00,{A[0]}", "0.00,NaN"), {}, "line 2"),
    "a bad first time": (CSV.replace("0.00,", "n/a,"), {}, "line 2"),
    "cut short": (CSV + "1.20", {}, "cut short"),
    "zeros": (table("{t:.2f} 0.0"), UNITS, "every sample.* is zero"),
    "displacement": (table("{a}", "Displacement time history\n"), BOTH, "holds displacement"),
    "a spectrum": (table("{t:.2f},{a}", "Period (s),Sa (g)\n"), {}, "a spectrum"),
    "a bare count": (table("{a}", "60\n"), BOTH, "looks like the count"),
    "ambiguous commas": ("1,5\n2,25\n7,5\n", BOTH, "decimal comma or two whole numbers"),
    "unnamed columns": (table("{a} {b}"), BOTH, "2 components.*--component all"),
    "prose": ("Dear colleague,\nhere is the record.\n", {}, "no format that quake knows"),
    "empty": ("\n", {}, "is empty"),
}


@pytest.mark.parametrize("name", FAULTY)
def test_a_fault_or_a_doubt_is_named(save, name):
    text, given, cause = FAULTY[name]
    with pytest.raises(InputError, match=cause):
        read_record(save(text), **given)


def test_rounded_times_give_the_true_step(save):
    assert (
        read_record(save("".join(f"{k / 256:.3f} {a}\n" for k, a in enumerate(np.tile(A, 9)))), units="g").dt == 1 / 256
    )


def test_each_column_keeps_its_own_unit(save):
    with pytest.warns(QuakeWarning, match="text below the numbers"):
        first, second = read_components(save(table("{t:.2f},{a},{a}", "t,NS (g),EW (m/s²)\n") + "Max,0.3,0.3\n"))
    assert (first.component, second.component) == ("NS", "EW")
    assert first.acceleration == pytest.approx(9.80665 * second.acceleration)


def test_a_table_that_is_not_a_record_gives_names_and_values(save):
    names, values = read_columns(save("Test 3\nstep;elongation (mm)\n1;0,5\n2;-1,25\n", encoding="utf-16"))
    assert (names, values.tolist()) == (["step", "elongation (mm)"], [[1, 0.5], [2, -1.25]])
    names, values = read_columns(save("0\n1\n-1\n"))
    assert (names, values.tolist()) == ([""], [[0], [1], [-1]])
