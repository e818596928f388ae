"""One small motion, written out in each agency's format."""

from typing import NamedTuple

import numpy as np
import pytest

K = np.arange(203)
GAL = np.round(150 * np.sin(0.21 * K) * np.exp(-(((K - 80) / 50) ** 2)) + 7 * np.cos(0.9 * K), 2)


def rows(values, form, count):
    return "".join("".join(form % v for v in values[k : k + count]) + "\n" for k in range(0, len(values), count))


def at2(header):
    titles = "PEER NGA STRONG MOTION DATABASE RECORD\nTest, 1/2/2003, Hill, top, 90\n"
    return f"{titles}ACCELERATION TIME SERIES IN UNITS OF G\n{header}\n" + rows(GAL / 980.665, "%15.7E", 5)


def knet(direction):
    header = (
        "Origin Time       2003/01/02 03:04:00\nStation Code      TST001\nSampling Freq(Hz) 100Hz\n"
        f"Duration Time(s)  2\nDir.              {direction}\nScale Factor      20(gal)/2000\n"
        f"Max. Acc. (gal)   {abs(GAL).max():.3f}\nLast Correction   2003/01/02 03:04:05\nMemo.\n"
    )
    return header + rows(np.round(GAL[:200] * 100) - 7000, "%8d ", 8)


def jma():
    header = "SITE CODE= 123試験市,35.0,135.0, 9,7.3\n LAT.= 35.0\n LON.= 135.0\n SAMPLING RATE= 100Hz\n"
    header += " UNIT  = gal(cm/s/s)\nINITIAL TIME = 2003 01 02 03 04 05\n NS,EW,UD\n"
    return header + "".join(f"{a:.3f},{-a:.3f},{a / 2:.3f}\n" for a in GAL)


def esm():
    header = "EVENT_NAME: TEST\nMAGNITUDE_W: \nSTATION_CODE: TST\nSAMPLING_INTERVAL_S: 0.010000\nNDATA: 203\n"
    return header + "STREAM: HNE\nUNITS: cm/s^2\nDATA_TYPE: ACCELERATION\nUSER5: \n" + rows(GAL, "%.6f", 1)


def itaca():
    header = "Event Date & Time  : 2003-01-02 03:04:05\nStation Code / Name : 1 / Test\nOrientation : NS\n"
    header += "Time Increment (s) : 0.01\nNumber of Data : 203\nAccelaration time series in m/s/s\n"
    return header + rows(GAL / 100, "%14.7E", 5)


def cosmos():
    integers, reals = np.full(100, -999), np.full(100, -999.0)
    integers[53], reals[33], reals[61] = 90, 0.02, 10.0
    return (
        "Corrected acceleration    (Format v01.20 with 13 text lines)\nRecord of Test\n" + "text\n" * 11
        + " 100 Integer-header values follow on  10 lines, Format= (10I8)\n" + rows(integers, "%8d", 10)
        + " 100 Real-header values follow on  20 lines, Format= (5F15.6)\n" + rows(reals, "%15.6f", 5)
        + '   1 Comment line(s) follow, each starting with a "|":\n| a comment\n'
        + "     203 acceleration pts, approx    2 secs, units=cm/sec2(04),Format=(10F8.3)\n" + rows(GAL, "%8.3f", 10)
        + "End-of-data for Chan 1 acceleration\n"
    )  # fmt: skip


def csmip():
    text = ""
    for number, name, values in ((1, "90 Deg", GAL), (2, "Up", GAL[:-1] / 2)):
        text += f"Corrected accelerogram   1-2-3       Chan  {number}:  {name}     from\n"
        text += "Uncorrected Accelerogram Data\nTest\n\nStation No. 1\nHill\n" + rows(np.zeros(100), "%10.3f", 8)
        for kind, units in (("accel", "cm/sec2"), ("veloc", "cm/sec"), ("displ", "cm")):
            text += f" {len(values)} points of {kind} data equally spaced at 0.010 sec, in {units}. (8f10.6)\n"
            text += rows(values if kind == "accel" else values / 9, "%10.5f", 8)
        text += f"/&  ----------  End of data for channel  {number}  ----------\n"
    return text + "\x1a" * 20


def smc():
    integers, reals = np.full(48, -32768), np.full(50, 1.7e38)
    integers[[12, 13, 15, 16]], reals[1] = (90, 360, 2, 203), 100
    header = "2 CORRECTED ACCELEROGRAM\n*\nTST\n  2003 01 02 Test\n*\nstation = Hill component= 360\n" + "*\n" * 5
    samples = rows(GAL, "%11.4E", 8).replace("E+0", "E+").replace("E-0", "E-")
    return header + rows(integers, "%10d", 8) + rows(reals, "%15.7E", 5) + "| one\n| two\n" + samples


def geonet():
    text = ""
    for name, values in (("S16W", GAL * 10), ("Up", GAL * 5)):
        header = np.zeros(100)
        header[33:36], header[65] = 203, 0.01
        text += "Corrected accelerogram 20030102_TST GNS Science\nSite TST\n" + "text\n" * 7
        text += f"Number of points  203\nInstrument corrected data at 0.010 sec intervals\ntext\nComponent {name}\n"
        text += f"Acceleration:  peak {abs(values).max():.1f} mm/s/s\nVelocity:\nDisplacement:\n"
        text += rows(header[:40], "%8d", 10) + rows(header[40:], "%8.4f", 10)
        text += rows(values, "%8.2f", 10) + 2 * rows(values / 9, "%8.2f", 10)
    return text


class Sample(NamedTuple):
    text: str
    component: str
    acceleration: np.ndarray = GAL / 100


COUNTS = (GAL[:200] - GAL[:200].mean()) / 100
SAMPLES = {
    "at2": Sample(at2("NPTS=    203, DT=   .0100 SEC,  -5 POLE @ .03 HZ"), "90"),
    "at2-old": Sample(at2("203    0.0100    NPTS, DT"), "90"),
    "knet": Sample(knet("N-S"), "NS", COUNTS),
    "kiknet": Sample(knet("5"), "EW2", COUNTS),
    "jma": Sample(jma(), "NS"),
    "esm": Sample(esm(), "HNE"),
    "itaca": Sample(itaca(), "NS"),
    "cosmos": Sample(cosmos(), "90 deg"),
    "csmip": Sample(csmip(), "90 Deg"),
    "smc": Sample(smc(), "360"),
    "geonet": Sample(geonet(), "S16W"),
    "csv": Sample("time,acc (gal)\n" + "".join(f"{k / 100},{a}\n" for k, a in enumerate(GAL)), "acc"),
}


@pytest.fixture
def samples():
    return SAMPLES


@pytest.fixture(params=SAMPLES)
def sample(request):
    return SAMPLES[request.param]


@pytest.fixture
def save(tmp_path):
    """Write text or bytes under a name that says nothing of the format."""

    def write(content, name="motion", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content.encode(encoding) if isinstance(content, str) else content)
        return path

    return write
