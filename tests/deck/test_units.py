import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from contactsim.deck import ranges, units


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        *(
            (f"3 {unit}", units.BENDING_STIFFNESS, 3e3)
            for unit in ("kNm2", "kN·m²", "kN*m^2", "kN m**2", "kN.m2", "kN-m2")
        ),
        ("3 Nmm2", units.BENDING_STIFFNESS, 3e-6),
        ("2.5 t/m", units.MASS_PER_LENGTH, 2500),
        ("2,5 t/m", units.MASS_PER_LENGTH, 2500),
        ("2\u202f500 kg/m", units.MASS_PER_LENGTH, 2500),
        ("360km/h", units.SPEED, 100),
        ("100 mph", units.SPEED, 44.704),
        ("35.9 rad/s", units.FREQUENCY, 35.9 / 2 / math.pi),
        ("120 rpm", units.FREQUENCY, 2),
        ("120 rpm", units.SPIN_RATE, 4 * math.pi),
        ("2 rev/s", units.SPIN_RATE, 4 * math.pi),
        ("0.5 %", units.RATIO, 0.005),
        ("210000 N/mm²", units.PRESSURE, 2.1e11),
        ("3038.3 cm4", units.SECOND_MOMENT, 3.0383e-5),
        ("10 MNs/m", units.DASHPOT, 1e7),
        ("5 kNm/rad", units.ROTATIONAL_STIFFNESS, 5e3),
        ("−3 KN", units.FORCE, -3e3),
        ("1 kip", units.FORCE, 4448.2216),
        ("2 1/s", units.RATE, 2),
        *((f"4 {unit}", units.FREQUENCY, 4) for unit in ("Cyc/sec", "cyc/s", "cps", "CPS", "CYCLES/SEC", "rev/s")),
        *((f"20 {unit}", units.FORCE, 196_133) for unit in ("tonf", "Tonf", "tf", "Tf", "metric_ton_force")),
        *((f"1 {unit}", units.FORCE, 4448.2216) for unit in ("Kip", "KIPS", "klbf")),
        *((f"100 {unit}", units.FORCE, 980.665) for unit in ("Kgf", "KGF", "kgf")),
        ("1 short_ton_force", units.FORCE, 2000 * 4.4482216),
        ("1 long_ton", units.MASS, 2240 * 0.45359237),
        ("2 Tonf-m", units.MOMENT, 19_613.3),
        ("2 Kip-ft", units.MOMENT, 2 * 4448.2216 * 0.3048),
        ("3 Metres", units.LENGTH, 3),
        ("3 millipascal", units.PRESSURE, 3e-3),
        ("3 mN", units.FORCE, 3e-3),
        ("3 Mg/m", units.MASS_PER_LENGTH, 3e3),
        ("3 kgs/m", units.MASS_PER_LENGTH, 3),
        ("2 pct", units.RATIO, 0.02),
        ("5 kN/(m/s)", units.DASHPOT, 5e3),
        ("5 kN/(mm/s)", units.DASHPOT, 5e6),
    ],
)
def test_quantities_become_si(text, kind, value):
    assert units.to_si(text, kind) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "kind", "words"),
    [
        ("24.5 kN/m", units.MASS_PER_LENGTH, "9.81"),
        ("4 1/s", units.FREQUENCY, "Hz or rad/s"),
        ("2,500 kg/m", units.MASS_PER_LENGTH, "ambiguous"),
        ("20 ton", units.MASS, "ambiguous"),
        *((f"20 {unit}", units.MASS, "ambiguous") for unit in ("kton", "mt", "MT", "Mt", "kiloton", "Tons", "cwt")),
        *((f"20 {unit}", units.FORCE, "ambiguous") for unit in ("ton_force", "force_ton", "kton_force", "TN")),
        ("210000 mPa", units.PRESSURE, "write MPa"),
        ("2000 mN/m", units.STIFFNESS, "write MN"),
        ("460 Mm", units.LENGTH, "write mm"),
        ("1 Ms", units.TIME, "write ms"),
        ("2.5 mg/m", units.MASS_PER_LENGTH, "write Mg"),
        ("2.5 MG/m", units.MASS_PER_LENGTH, "ambiguous"),
        ("25 Mrad", units.ANGLE, "write mrad"),
        ("22500 dN", units.FORCE, "decinewton"),
        ("3 furlongz", units.LENGTH, "unknown unit"),
        ("5 rad", units.RATIO, "not a unit"),
        ("10:50:5", units.SPEED, "expected a speed"),
        (True, units.LENGTH, "expected a length"),
        (math.inf, units.LENGTH, "finite"),
    ],
)
def test_doubtful_quantities_are_refused(text, kind, words):
    with pytest.raises(ValueError, match=words):
        units.to_si(text, kind)


UNKNOWN_TO_PINT = {"1", "-", "%", "‰", "kmh", "kmph", "rpm", "cps", "cyc", "tonf", "tonnef"}


@pytest.mark.parametrize("symbol", sorted(set(units.SYMBOLS) - UNKNOWN_TO_PINT))
def test_the_short_list_of_symbols_agrees_with_pint(symbol):
    ours = units.SYMBOLS[symbol]
    theirs = units.from_pint(symbol)
    assert (ours.scale, ours.powers) == (pytest.approx(theirs.scale), theirs.powers)


@given(st.text(max_size=30))
def test_any_text_is_a_quantity_or_a_plain_error(text):
    try:
        value = units.to_si(f"3 {text}", units.LENGTH)
    except ValueError:
        return
    assert math.isfinite(value)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("20:30:2.5", [20, 22.5, 25, 27.5, 30]),
        ("0.1:0.3:0.1", [0.1, 0.2, 0.3]),
        ("20:30:4", [20, 24, 28, 30]),
        ("36:72:18km/h", [10, 15, 20]),
        ("36,72 km/h", [10, 20]),
        ("30,45,60", [30, 45, 60]),
        ("1:2:1,5:6:1", [1, 2, 5, 6]),
    ],
)
def test_ranges_include_both_ends(text, values):
    assert ranges.expand(text, units.SPEED) == pytest.approx(values)


@pytest.mark.parametrize("text", ["20:140", "140:20:5", "20:140:0", "20:140:2,5", "1:1e9:1", "", "a:b:c", "1,,2"])
def test_faulty_ranges_are_refused(text):
    with pytest.raises(ValueError, match=r"\w+"):
        ranges.expand(text, units.SPEED)
