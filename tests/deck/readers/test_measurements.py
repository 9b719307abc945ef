"""Records are read as loggers write them. Each file is written here from a known signal."""

import datetime
import os
import random

import h5py
import numpy as np
import openpyxl
import pytest
from scipy.io import savemat

from contactsim import limits
from contactsim.deck.readers.measurements import RecordOptions, read_record
from contactsim.errors import InputError

TIME = np.arange(600) / 200
SIGNAL = np.exp(-0.3 * TIME) * np.sin(31.7 * TIME + 0.2)
BEFORE_MIDNIGHT = datetime.datetime(2024, 2, 1, 23, 59, 58)


def table(heading="time [s],mid [m/s2]", row="{t:.3f},{a:.8f}", start=BEFORE_MIDNIGHT, time=TIME, signal=SIGNAL):
    rows = [
        row.format(t=t, ms=1000 * t, epoch=1.7e9 + t, a=a, n=n, at=start + datetime.timedelta(seconds=t))
        for n, (t, a) in enumerate(zip(time, signal, strict=True))
    ]
    return "\n".join([heading, *rows]) + "\n"


@pytest.fixture
def read(tmp_path):
    def reading(content, **options):
        path = tmp_path / "record.dat"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_record(path, RecordOptions(**options))

    return reading


def assert_is_signal(record, name="mid", factor=1.0):
    assert record.time == pytest.approx(TIME, abs=1e-6)
    assert record.channels[name].values == pytest.approx(factor * SIGNAL, abs=1e-5 * abs(factor))


FORMS = {
    "plain": table(),
    "milliseconds": table("t_ms\tmid (m/s²)", "{ms:.0f}\t{a:.8e}"),
    "epoch": table("time [s]|mid in m/s^2", "{epoch:.3f}|{a:.8f}"),
    "decimal commas": table("Zeit [s];mid [m/s2];", "{t:.3f};{a:.8f};").replace(".", ","),
    "quoted commas": table(row='"{t:.3f}","{a:.8f}"').replace(".", ","),
    "spaces": table("# time [s]   mid [m/s2]", "  {t:.3f}   {a:.8f}"),
    "iso": table("when,mid [m/s2]", "{at:%Y-%m-%dT%H:%M:%S.%f}+01:00,{a:.8f}"),
    "two columns": table("Datum;Zeit;mid [m/s2]", "{at:%d.%m.%Y};{at:%H:%M:%S,%f};{a:.8f}"),
    "stamp in spaces": table("timestamp mid [m/s2]", "{at:%Y-%m-%d %H:%M:%S.%f} {a:.8f}"),
    "month names": table("when,mid [m/s2]", "{at:%d-%b-%Y %I:%M:%S.%f %p},{a:.8f}"),
    "clock only": table("clock,mid [m/s2],state", "{at:%H:%M:%S.%f},{a:.8f},OK"),
    "units below": table(
        '"TOA5","bridge","CR6","1"\n"TIMESTAMP","RECORD","mid"\n"TS","RN","m/s2"\n"","","Smp"',
        '"{at:%Y-%m-%d %H:%M:%S.%f}",{n},{a:.8f}',
    ),
    "preamble": table("Logger 7\nRate,200\n\ntime,mid\ns,m/s2"),
    "utf-16": table().replace("\n", "\r\n").encode("utf-16"),
    "windows": table("time [s],mid [m/s²]").encode("cp1252"),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_tables(read, form):
    record = read(FORMS[form])
    assert_is_signal(record)
    assert record.notes == []


@pytest.mark.parametrize(
    ("unit", "quantity", "factor"),
    [
        ("g", "acceleration", 9.80665),
        ("mg", "acceleration", 9.80665e-3),
        ("cm/s2", "acceleration", 0.01),
        ("mm/s", "velocity", 1e-3),
        ("mm", "displacement", 1e-3),
        ("µm/m", "strain", 1e-6),
        ("µε", "strain", 1e-6),
        ("kN", "force", 1e3),
        ("N/mm2", "stress", 1e6),
        ("deg", "rotation", np.pi / 180),
    ],
)
def test_units(read, unit, quantity, factor):
    record = read(table(f"time [s],mid [{unit}]"))
    assert record.channels["mid"].quantity == quantity
    assert_is_signal(record, factor=factor)


def test_a_unit_is_never_guessed(read):
    with pytest.raises(InputError, match="acceleration_g has no unit"):
        read(table("time [s],acceleration_g"))
    assert_is_signal(read(table("time [s],mid"), units=("g",)), factor=9.80665)
    with pytest.raises(InputError, match="mid is in m/s2, but --unit says g"):
        read(table(), units=("mid=g",))
    record = read(table("time [s],mid [m/s2],other,T [°C]", "{t},{a},{a},{n}"))
    assert list(record.channels) == ["mid"]
    assert len(record.notes) == 2
    with pytest.raises(InputError, match="unlikely to be seconds"):
        read(table("time,mid [g]", "{ms},{a}"))


def test_day_and_month_are_asked_for_only_where_they_matter(read):
    form = ("date,time,mid [m/s2]", "{at:%d/%m/%Y},{at:%H:%M:%S.%f},{a:.8f}")
    assert_is_signal(read(table(*form, start=datetime.datetime(2024, 2, 1, 12))))
    assert_is_signal(read(table(*form, start=BEFORE_MIDNIGHT.replace(day=12))))
    with pytest.raises(InputError, match="--date-order dmy or --date-order mdy"):
        read(table(*form))
    assert_is_signal(read(table(*form), date_order="dmy"))


def test_a_given_sample_rate(read):
    with pytest.raises(InputError, match="--sample-rate"):
        read(table("mid [m/s2]", "{a:.8f}"))
    assert_is_signal(read(table("mid [m/s2]", "{a:.8f}"), sample_rate=200))
    assert_is_signal(read(table("", "{a:.8f},{a:.8f}"), sample_rate=200, units=("m/s2",), channels=("column2=mid",)))
    whole_seconds = table("when,mid [m/s2]", "{at:%Y-%m-%d %H:%M:%S},{a:.8f}")
    assert_is_signal(read(whole_seconds, sample_rate=200))
    for content in (whole_seconds, table()):
        with pytest.raises(InputError, match="--sample-rate"):
            read(content, sample_rate=250)


@pytest.mark.parametrize("filler", [None, "", "NAN", "-9999", "9.9e37"])
@pytest.mark.parametrize("sample_rate", [None, 200])
def test_one_missing_sample_is_a_gap(read, filler, sample_rate):
    lines = table().split("\n")
    lines[201] = "" if filler is None else f"1.000,{filler}"
    record = read("\n".join(lines), sample_rate=sample_rate)
    assert "a gap from 0.995 to 1.005 s" in record.notes[-1]
    assert [len(part.time) for part in record.stretches()] == [200, 399]
    with pytest.raises(InputError, match=r"--window 1\.005 2\.995"):
        record.continuous()
    assert len(read("\n".join(lines), window=(1.005, 2.995)).continuous().time) == 399


def test_uneven_sampling_is_named_and_rounded_times_are_not_mistaken_for_it(read):
    time = TIME + np.random.default_rng(0).uniform(-1e-3, 1e-3, len(TIME))
    record = read(table(row="{t:.6f},{a:.8f}", time=time, signal=np.sin(30 * time)))
    assert "uneven" in record.notes[0]
    even = record.continuous()
    assert even.channels["mid"].values == pytest.approx(np.sin(30 * even.time), abs=1e-4)
    rounded = read(table(time=np.arange(600) / 256))
    assert rounded.notes == []
    assert rounded.sample_rate == pytest.approx(256, rel=1e-4)


def test_faults_of_sensors_are_named(read):
    record = read(table(signal=np.clip(SIGNAL, -2, 0.7)))
    assert "clipped" in record.notes[0]
    assert (record.channels["mid"].clipped == (SIGNAL >= 0.7)).all()
    assert read(table(signal=np.round(8.4 * np.sin(5 * TIME)))).notes == []
    assert "logger has filled" in read(table(signal=np.where(abs(TIME - 1) < 0.2, 0, SIGNAL))).notes[0]
    assert "in m/s² and not in g" in read(table("time [s],mid [g]", signal=SIGNAL + 9.81)).notes[0]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("0.2,1", "goes back"),
        ("2.490,1", "twice"),
        ("2.495,1.2.3", "plain number"),
        ("2.495,1,5", "3 cells"),
        ("x", "x"),
    ],
)
def test_a_faulty_row_is_refused_with_its_line(read, line, message):
    lines = table().split("\n")
    lines[500] = line
    with pytest.raises(InputError, match=f"record.dat:501: .*{message}"):
        read("\n".join(lines))


@pytest.mark.parametrize("lost", [2, 5, 17])
def test_a_last_line_that_is_cut_short_is_left_out(read, lost):
    whole = table(row="{t:.3f},{a:.8e}")
    assert_is_signal(read(whole.rstrip()))
    record = read(whole[:-lost])
    assert record.channels["mid"].values == pytest.approx(SIGNAL[:-1])
    assert "cut short" in record.notes[0]


def test_limit(read, monkeypatch):
    monkeypatch.setattr(limits, "RECORD_VALUES", 1500)
    content = table("time [s],mid [m/s2],other [g]", "{t},{a},{a}")
    with pytest.raises(InputError, match="limit of 1,500 values"):
        read(content)
    assert_is_signal(read(content, channels=("mid",)))


def test_workbook_with_date_and_time_cells(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Span", 22])
    sheet = book.create_sheet("Run 2")
    sheet.append(["Date", "Time", "mid [mm]"])
    for time, value in zip(TIME, SIGNAL, strict=True):
        instant = BEFORE_MIDNIGHT + datetime.timedelta(seconds=time)
        sheet.append([instant.date(), instant.time(), value])
    book.save(tmp_path / "r.xlsx")
    assert_is_signal(read_record(tmp_path / "r.xlsx", RecordOptions(sheet="run 2")), factor=1e-3)


def test_mat_files(tmp_path):
    path = tmp_path / "r.mat"
    savemat(path, {"run": {"fs": 200, "mid": SIGNAL, "mid_unit": "g"}}, do_compression=True)
    assert_is_signal(read_record(path), factor=9.80665)
    savemat(path, {"t": TIME, "a": np.array([SIGNAL, 2 * SIGNAL])})
    assert_is_signal(read_record(path, RecordOptions(units=("mm",))), "a2", 2e-3)
    with h5py.File(path, "w", userblock_size=512) as file:
        file["time_s"] = TIME[None]
        file["mid_mm"] = SIGNAL[None]
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")
    assert_is_signal(read_record(path), factor=1e-3)


def dataset_58(node, direction=3, binary=False, kind=1, step=0.005):
    number = "    58"
    data = "".join(f"{value:13.5E}" + "\n" * (index % 6 == 5) for index, value in enumerate(SIGNAL)).encode()
    if binary:
        data = SIGNAL.astype(">f4").tobytes()
        number += f"b{2:6}{2:6}{11:12}{len(data):12}"
    lines = ["    -1", number, *["NONE"] * 5]
    lines.append(f"{kind:5}{0:10}{0:5}{0:10} {'NONE':10}{node:10}{direction:4} {'NONE':10}{0:10}{0:4}")
    lines.append(f"{2:10}{len(SIGNAL):10}{1:10}{0:13.5E}{step:13.5E}{0:13.5E}")
    for code, unit in ((17, "s"), (12, "g"), (0, "NONE"), (0, "NONE")):
        lines.append(f"{code:10}{0:5}{0:5}{0:5} {'NONE':20} {unit:20}")
    return "\n".join([*lines, ""]).encode() + data + b"    -1\n"


def test_universal_file(read):
    record = read(dataset_58(7) + dataset_58(8, -3, binary=True) + dataset_58(9, kind=2))
    assert_is_signal(record, "7Z", 9.80665)
    assert_is_signal(record, "8Z", -9.80665)
    assert "not time responses" in record.notes[0]
    with pytest.raises(InputError, match="not sampled at the same times"):
        read(dataset_58(7) + dataset_58(8, step=0.01))


def test_tdms(tmp_path):
    nptdms = pytest.importorskip("nptdms")
    with nptdms.TdmsWriter(tmp_path / "r.tdms") as writer:
        for part in np.split(SIGNAL, 2):
            writer.write_segment(
                [nptdms.ChannelObject("run", "mid", part, {"wf_increment": 0.005, "unit_string": "g"})]
            )
    assert_is_signal(read_record(tmp_path / "r.tdms"), factor=9.80665)


@pytest.mark.parametrize("form", [*FORMS, "58", "58b"])
def test_a_damaged_file_gives_a_record_or_a_plain_error(read, form):
    whole = FORMS.get(form) or dataset_58(7, binary=form == "58b")
    generator = random.Random(form)
    for _ in range(int(os.environ.get("CONTACTSIM_FUZZ", 4))):
        content = bytearray(whole if isinstance(whole, bytes) else whole.encode())
        place = generator.randrange(generator.choice([60, 700, len(content)]))
        content[place : place + generator.choice([0, 1, 5, 10**6])] = generator.choices(b'09,;.:-e"\n\0\xff [#', k=2)
        try:
            record = read(bytes(content))
        except InputError as error:
            assert "record.dat" in str(error)
        else:
            assert (np.diff(record.time) > 0).all()
            assert all(np.isfinite(channel.values).all() for channel in record.channels.values())
