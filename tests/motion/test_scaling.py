import pickle

import numpy as np
import pytest

from quake import InputError, QuakeWarning, motion
from quake.motion import parse_target, response_spectrum

G = 9.80665
ASCE = {"spectrum": "asce7", "SDS": 1.0, "SD1": 0.6, "TL": 8}
EC8 = {"spectrum": "ec8", "ag": 0.3, "ground": "C"}
JAPAN = {"spectrum": "japan", "level": 2}
pytestmark = pytest.mark.filterwarnings("ignore:scale factors outside", "ignore:the rule")


@pytest.fixture(scope="module")
def suite(records):
    return motion.read_suite(records)


@pytest.mark.parametrize(
    "table, periods, values, unit",
    [
        (ASCE, [0, 0.06, 0.3, 1.5, 10], [0.4, 0.7, 1.0, 0.4, 0.048], G),
        (ASCE | {"level": "mce"}, [1.5], [0.6], G),
        (EC8, [0, 0.1, 0.4, 1, 3], [0.345, 0.60375, 0.8625, 0.5175, 0.115], G),
        (EC8 | {"damping": 0.02}, [0.4], [1.03088], G),
        (EC8 | {"ag": "2.5 m/s2", "importance": 1.2, "S": 1, "TD": 2.5}, [0, 2.5], [3, 1.8], 1),
        (EC8 | {"type": 2, "ground": "B", "ag": "0.1 g"}, [0.2, 0.5, 2], [0.3375, 0.16875, 0.0253125], G),
        (JAPAN | {"level": "rare"}, [0.1, 0.5, 1, 2], [1.24, 1.6, 1.024, 0.512], 1),
        (JAPAN, [0.1, 0.5, 1, 2], [6.2, 8.0, 5.12, 2.56], 1),
        (JAPAN | {"Z": 0.8, "damping": 0.02}, [0.5], [8.0], 1),
        (
            {"spectrum": "table", "periods": [0, 0.5, 4], "values": [0.4, 1, 0.125], "units": "g"},
            [0.25, 2],
            [0.7, 0.25],
            G,
        ),
    ],
)
def test_worked_values(table, periods, values, unit):
    target = pickle.loads(pickle.dumps(parse_target(table)))
    assert target(periods) / unit == pytest.approx(values, rel=5e-6)


def test_a_table_is_read_from_a_file_with_its_units(save, tmp_path):
    save("T (s);Sa (gal)\n0,1;800\n1,0;80\n", "site.csv")
    target = parse_target({"spectrum": "table", "file": "site.csv"}, period=0.5, folder=tmp_path)
    assert target([0.4, 2]) == pytest.approx([2, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    "table, cause",
    [
        ({}, "spectrum: is missing"),
        (EC8 | {"grund": "C"}, "did you mean ground"),
        (EC8 | {"ground": "F"}, "one of A, B, C, D, E"),
        (EC8 | {"ag": 2.5}, "write its unit"),
        (EC8 | {"ag": "3 cm/s"}, "ag: .*velocity"),
        (EC8 | {"period": 2.5}, "goes past the spectrum"),
        (EC8 | {"range": [2, 1]}, "shortest, longest"),
        (EC8 | {"damping": 5}, "damping"),
        ({"spectrum": "japan"}, "level: is missing"),
        ({"spectrum": "table", "periods": [0, 1], "values": [1, 1]}, "units: is missing"),
        ({"spectrum": "table", "periods": [1, 0], "values": [1, 1], "units": "g"}, "must rise"),
    ],
)
def test_a_bad_target_names_its_key(table, cause):
    with pytest.raises(InputError, match=cause):
        parse_target(table)


def test_what_is_unconfirmed_or_easily_mistaken_is_said():
    assert "unconfirmed" in parse_target(ASCE | {"rule": "asce7-10"}).notes[0]
    assert "bedrock" in parse_target(JAPAN).description
    with pytest.warns(QuakeWarning, match="scales to MCE_R"):
        parse_target(ASCE, period=1)


@pytest.mark.parametrize("common", [False, True])
@pytest.mark.parametrize(
    "table, floor, span",
    [(EC8, 0.9, 2), (ASCE | {"level": "mce"}, 0.9, 2), (ASCE | {"rule": "asce7-10"}, 1, 1.5), (JAPAN, 1, 2)],
)
def test_a_suite_just_meets_its_rule(suite, table, floor, span, common):
    target = parse_target(table | {"common_factor": common}, period=0.8)
    factors = motion.scale_suite(suite, target).factors
    scaled = [record.scaled(factor) for record, factor in zip(suite, factors, strict=True)]
    periods = np.geomspace(0.16, span * 0.8, 700)  # not those that were scaled at
    ratio = np.mean([response_spectrum(record, periods).pseudo_acceleration for record in scaled], axis=0) / target(
        periods
    )
    margins = [ratio.min() / floor]
    margins += [np.mean([record.pga for record in scaled]) / (0.345 * G)] if target.rule == "ec8" else []
    margins += [ratio.mean()] if target.rule == "asce7-16" else []
    assert min(margins) == pytest.approx(1, abs=0.001)
    assert (np.ptp(factors) == 0) == common


def test_ec8_can_be_governed_by_pga(suite):
    scaling = motion.scale_suite(suite[2:4], parse_target(EC8 | {"range": [0.5, 0.55]}))
    assert np.mean(scaling.factors * [record.pga for record in suite[2:4]]) == pytest.approx(0.345 * G)
    assert scaling.governed_by == "the mean PGA"


def test_the_best_record_is_the_one_that_the_target_was_made_from(suite):
    periods = np.geomspace(0.2, 2, 300)
    values = 1.7 * response_spectrum(suite[3], periods).pseudo_acceleration
    table = {"spectrum": "table", "periods": periods, "values": values, "units": "m/s2", "range": [0.3, 1.5]}
    target = parse_target(table | {"rule": "fit"})
    best = motion.best_records(suite, target, 3)
    assert len(best) == 3 and best[0] is suite[3]
    assert motion.scale_suite(best, target).factors[0] == pytest.approx(1.7, rel=1e-3)


def test_too_few_records_and_unusual_factors_are_warned_of(suite):
    with pytest.warns(QuakeWarning) as caught:
        motion.scale_suite(suite[:2], parse_target(EC8, period=1))
    assert "3 records or more" in str(caught[0].message) and "outside 0.25 to 4" in str(caught[1].message)


@pytest.mark.parametrize("name, table", [("RSN77_SFERN_PUL164.AT2", EC8), ("RSN6_IMPVALL.I_I-ELC270.AT2", JAPAN)])
def test_a_matched_record_follows_the_target_keeps_its_phase_and_ends_at_rest(records, name, table):
    record, target = motion.read_record(records / name), parse_target(table, period=1)
    matched = motion.match_spectrum(record, target)
    periods = np.geomspace(0.2, 2, 777)
    assert response_spectrum(matched, periods).pseudo_acceleration == pytest.approx(target(periods), rel=0.1)
    cross = np.fft.rfft(matched.acceleration) * np.fft.rfft(record.acceleration).conj()
    assert np.average(np.abs(np.angle(cross)), weights=np.abs(cross)) < 0.1  # radians; unrelated phases give pi/2
    assert abs(matched.velocity[-1]) < 1e-9 and abs(matched.displacement[-1]) < 1e-9
