import gzip
import io
import json
import pickle
import random
import re
import subprocess
import sys
import tarfile
import warnings
import zipfile

import numpy as np
import pytest

from quake import InputError, QuakeWarning
from quake.motion import Record, read_components, read_record, read_suite, record_dataset, write_record
from quake.motion.formats import archive

SAVED = {
    "as it came": lambda text: text.encode(),
    "BOM and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "Shift-JIS": lambda text: text.encode("cp932"),
    "old Mac": lambda text: text.replace("\n", "\r").encode(),
    "empty rows": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "padded": lambda text: text.replace("\n", "   \n").encode(),
    "D exponents": lambda text: re.sub(r"(?<=\d)E(?=[-+])", "D", text).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("way", SAVED)
def test_each_format_gives_the_motion_however_it_was_saved(sample, save, way):
    record = read_record(save(SAVED[way](sample.text)), component=1)
    assert (record.dt, record.component) == (0.01, sample.component)
    assert record.acceleration == pytest.approx(sample.acceleration, rel=1e-6, abs=1e-12)  # AT2 has eight digits


def test_the_agencies_own_files_give_their_count_step_and_peak(shared):
    folder = shared / "records" / "formats"
    for name, entry in json.loads((folder / "expected.json").read_text()).items():
        if "refuse" in entry:
            with pytest.raises(InputError, match="velocity"):
                read_record(folder / name)
        needs = entry.get("needs", [])
        for number, part in enumerate(entry["components"], 1):
            given = {"units": entry["unit"] if "unit" in needs else None, "dt": part["dt"] if "dt" in needs else None}
            record = read_record(folder / name, component=number, **given)
            assert (len(record.acceleration), record.dt) == (part["npts"], part["dt"]), name
            assert record.pga == pytest.approx(part["pga"], rel=1e-6), name
    assert len(read_suite(shared / "records" / "far-field", units="g")) == 44


def damage(content, chance):
    content = bytearray(content)
    for _ in range(chance.choice([1, 1, 3])):
        at = chance.randrange(1 + (len(content) if chance.random() < 0.5 else min(len(content), 1500)))
        words = [
            b"",
            b"\n",
            b"-",
            b"0",
            b",",
            b";",
            b'"',
            b"nan",
            b"1e999",
            b"9" * 40,
            b"\xff",
            b"\0",
            b" ",
            b"e",
            b".",
        ]
        content[at : at + chance.choice([0, 1, 1, 5, 80, 10**6])] = chance.choice(words)
    return bytes(content)


def read_or_refuse(path):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", QuakeWarning)
        try:
            assert np.isfinite(read_record(path, component=1).acceleration).all()
        except InputError as error:
            assert path.name in str(error)


def test_a_mutated_file_gives_a_record_or_an_error_that_names_it(sample, save):
    chance = random.Random(1)
    for _ in range(150):
        read_or_refuse(save(damage(sample.text.encode(), chance)))


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as file:
        for name, content in members.items():
            file.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def tarred(members):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as file:
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            file.addfile(entry, io.BytesIO(content))
    return buffer.getvalue()


def test_a_mutated_archive_gives_a_record_or_an_error(samples, save):
    members, chance = {"a.AT2": samples["at2"].text.encode()}, random.Random(2)
    for content in (zipped(members), tarred(members), gzip.compress(tarred(members), mtime=0)):
        for _ in range(150):
            read_or_refuse(save(damage(content, chance)))


@pytest.mark.parametrize("name", ["at2", "at2-old", "knet", "esm", "itaca", "cosmos", "csmip", "smc", "geonet"])
def test_a_missing_line_disagrees_with_the_count(samples, save, name):
    lines = samples[name].text.split("\n")
    del lines[30 if name == "csmip" else -5]
    with pytest.raises(InputError, match=r"line \d+: the header gives a count of"):
        read_record(save("\n".join(lines)), component=1)


@pytest.mark.parametrize(
    "name, old, new",
    [
        ("at2", "ACCELERATION", "VELOCITY"),
        ("esm", "ACCELERATION", "VELOCITY"),
        ("itaca", "Accelaration", "Velocity"),
        ("cosmos", "Corrected acceleration", "Velocity data"),
        ("smc", "2 CORRECTED ACCELEROGRAM", "3 VELOCITY"),
        ("csv", "acc (gal)", "v (cm/s)"),
    ],
)
def test_a_velocity_file_is_named_even_if_units_are_given(samples, save, name, old, new):
    with pytest.raises(InputError, match="holds velocity"):
        read_record(save(samples[name].text.replace(old, new)), units="gal")


def test_components_are_chosen_by_name_number_or_direction(samples, save):
    path = save(samples["jma"].text)
    with pytest.raises(InputError, match="1 = NS, 2 = EW, 3 = UD; choose one with --component"):
        read_record(path)
    assert [read_record(path, component=name).component for name in ("e-w", 2, "2")] == ["EW"] * 3
    assert read_record(path, vertical=True).label == "motion:UD"
    with pytest.raises(InputError, match="no component '4'"):
        read_record(path, component=4)
    assert read_record(save(samples["csmip"].text)).component == "90 Deg"  # the only horizontal
    assert read_record(save(samples["csmip"].text), component="090").component == "90 Deg"
    with pytest.raises(InputError, match="no vertical component"):
        read_record(save(samples["at2"].text), vertical=True)


def test_options_that_contradict_the_file_are_refused(samples, save):
    path = save(samples["at2"].text)
    assert read_record(path, units="G", dt=0.01).checksum == read_record(path).checksum
    with pytest.raises(InputError, match="states its units as g, not gal"):
        read_record(path, units="gal")
    with pytest.raises(InputError, match="states its time step as 0.01 s"):
        read_record(path, dt=0.02)


def test_a_peak_unlike_the_printed_one_is_warned_of(samples, save):
    with pytest.warns(QuakeWarning, match="the header gives a peak"):
        read_record(save(samples["knet"].text.replace("20(gal)", "40(gal)")))


def test_a_peer_zip_gives_its_horizontal_accelerations_and_unpacks_nothing(samples, save, tmp_path):
    text = samples["at2"].text
    members = {
        "../A090.AT2": text,
        "A180.AT2": text.replace("top, 90", "top, 180"),
        "A-UP.AT2": text.replace("top, 90", "top, UP"),
        "A090.VT2": text.replace("ACCELERATION", "VELOCITY"),
        "_SearchResults.csv": "T,Sa\n0.1,0.2\n0.2,x\n",
        "__MACOSX/._A090.AT2": "\0\5",
    }
    path = save(zipped(members))
    assert [record.name for record in read_suite(path)] == ["A090.AT2", "A180.AT2"]
    assert read_record(path, component="a180.at2").component == "180"
    assert read_record(path, vertical=True).name == "A-UP.AT2"
    assert list(tmp_path.iterdir()) == [path] and not (tmp_path.parent / "A090.AT2").exists()
    with pytest.raises(InputError, match="B.AT2: line 4: the header gives a count"):
        read_suite(save(zipped(members | {"B.AT2": text[:-200].rpartition("\n")[0]})))


def test_a_knet_tar_of_gzipped_tars_is_read(samples, save):
    inner = {f"T.{name}": samples["knet"].text.replace("N-S", name).encode() for name in ("NS", "EW", "UD")}
    path = save(tarred({"T.knt.tar.gz": gzip.compress(tarred(inner | {"T.wave.ps.gz": b"x"}))}))
    assert [record.component for record in read_suite(path)] == ["EW", "NS"]
    assert [record.name for record in read_suite(path, component="UD")] == ["T.UD"]


def test_limits_are_enforced_before_anything_is_parsed(samples, save, tmp_path, monkeypatch):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(201 * 2**20)
    with pytest.raises(InputError, match="limit of 200 MB"):
        read_record(tmp_path / "huge")
    with pytest.raises(InputError, match="more lines than the limit"):
        read_record(save("1\n" * 6_000_002))
    with pytest.raises(InputError, match="more members than the limit"):
        read_record(save(zipped({str(k): "" for k in range(5001)})))
    content = samples["at2"].text.encode()
    for _ in range(5):
        content = zipped({"inner": content})
    with pytest.raises(InputError, match="nests archives"):
        read_record(save(content))
    monkeypatch.setattr(archive, "MAX_UNPACKED", 2**20)
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read_record(save(zipped({"a": "0\n" * 400_000, "b": "0\n" * 400_000})))


def test_a_folder_names_what_it_passes_over(samples, save, tmp_path):
    save(samples["jma"].text, "a.csv"), save(samples["at2"].text, "b.AT2"), save("from the client", "notes.txt")
    with pytest.warns(QuakeWarning, match="passed over.*notes.txt"):
        assert [record.label for record in read_suite(tmp_path)] == ["a.csv:NS", "a.csv:EW", "b.AT2"]


@pytest.mark.parametrize("suffix", [".nc", ".csv", ".AT2"])
def test_what_quake_writes_it_reads(records, tmp_path, suffix):
    record = read_record(records / "RSN1690_NORTH151_SYL090.AT2").scaled(2)
    write_record(record, tmp_path / f"out{suffix}")
    again = read_record(tmp_path / f"out{suffix}")
    assert again.dt == record.dt
    assert again.acceleration == pytest.approx(record.acceleration, rel=1e-7 if suffix == ".AT2" else 0, abs=0)


def test_a_saved_suite_gives_back_each_record_at_its_own_step(records, tmp_path):
    suite = read_suite([records / "elcentro_chopra.csv", records / "RSN753_LOMAP_CLS000.AT2"])
    record_dataset(suite, periods=[1]).to_netcdf(tmp_path / "suite.nc")
    assert [(r.name, r.checksum) for r in read_suite(tmp_path / "suite.nc")] == [(r.name, r.checksum) for r in suite]


def test_the_ground_motion_of_a_result_is_converted_from_its_units(tmp_path):
    import xarray as xr

    ground = xr.Variable("time", [0.0, 100.0, -50.0], {"units": "in/s2"})
    xr.Dataset({"ground_acceleration": ground}, {"time": [0, 0.02, 0.04]}).to_netcdf(tmp_path / "run.nc")
    record = read_record(tmp_path / "run.nc")
    assert (record.dt, list(record.acceleration)) == (0.02, pytest.approx([0, 2.54, -1.27]))


@pytest.mark.parametrize("form", ["MSEED", "SAC"])
def test_obspy_formats_and_traces_need_their_units(samples, tmp_path, form):
    obspy = pytest.importorskip("obspy")
    values = samples["csv"].acceleration
    trace = obspy.Trace(values.astype("f4"), {"delta": 0.01, "channel": "HNE", "station": "TST"})
    trace.write(str(tmp_path / "trace"), format=form)
    with pytest.raises(InputError, match="give --units"):
        read_record(tmp_path / "trace")
    for record in (*read_components(tmp_path / "trace", units="m/s2"), Record.from_trace(trace, units="m/s2")):
        assert (record.dt, record.component) == (0.01, "HNE")
        assert record.acceleration == pytest.approx(values, rel=1e-6)


def test_a_record_is_frozen_and_survives_pickling():
    values = np.array([0.0, 0.1, -0.2])
    record = Record.from_array(values, 0.01, units="g")
    values[1] = 9
    copy = pickle.loads(pickle.dumps(record))
    assert copy.checksum == record.checksum != record.scaled(2).checksum
    assert copy.acceleration[1] == pytest.approx(0.980665) and not copy.acceleration.flags.writeable


@pytest.mark.parametrize(
    "values, dt, units, cause",
    [
        ([0, 0, 0], 0.01, "g", "every sample is zero"),
        ([0, np.nan], 0.01, "g", "sample 2 is nan"),
        ([[0, 1], [1, 2]], 0.01, "g", "one component"),
        ([0.1], 0.01, "g", "1 samples"),
        (["a", "b"], 0.01, "g", "real numbers"),
        ([0, 0.1], 0, "g", "time step is 0"),
        ([0, 0.1], 0.01, "cm/s", "not a unit of acceleration"),
    ],
)
def test_a_bad_array_is_refused_with_its_cause(values, dt, units, cause):
    with pytest.raises(InputError, match=cause):
        Record.from_array(values, dt, units=units)


def test_an_implausible_peak_is_warned_of():
    with pytest.warns(QuakeWarning, match="a peak of 341 g is implausible"):
        Record.from_array([0, 341], 0.01, units="g")


def test_reading_imports_no_heavy_library(records):
    script = (
        "import sys, quake; quake.read_record('records/RSN6_IMPVALL.I_I-ELC180.AT2');"
        "assert not {'scipy', 'numba', 'pydantic', 'xarray'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=records.parent, check=True)
