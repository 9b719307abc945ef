"""The section `fatigue`: how stress cycles are turned into damage."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, Tag

from contactsim.deck import units
from contactsim.deck.fields import FILE_SCHEMAS, WORD, Context, Parsed, Section, bounded, quantity, quantity_schema
from contactsim.deck.named_entries import vector
from contactsim.deck.problems import Problem, shown, suggestion
from contactsim.deck.sections.train import read_axles
from contactsim.trains import catalogue


def _category(value: Any, _: Context) -> float:
    stress = bounded(value, units.PRESSURE, "positive")
    if stress < 1e6:
        raise ValueError(f"a bare number is in Pa: write the category with its unit, as in {stress:g} MPa")
    return stress


Category = Annotated[float, Parsed(_category, quantity_schema(units.PRESSURE) | {"examples": ["71 MPa"]})]
Positive = Annotated[float, quantity(units.NUMBER, "positive")]
Speed = Annotated[float, quantity(units.SPEED, "positive")]


class Detail(Section):
    """What differs at one probe."""

    category: Category | None = None
    stress_factor: Positive = Field(1.0, description="On the probe's stress, as for a net section or a stress raiser")
    gamma_Mf: Positive | None = None


class CurveSection(Section):
    """The shape of the fatigue strength curve. The defaults are those of EN 1993-1-9 for direct stress."""

    slopes: Annotated[Any, vector(units.NUMBER, "above the knee", "below it", bound="positive")] = Field([3.0, 5.0])
    knee: Positive = Field(5e6, description="Cycles")
    cut_off: Positive = Field(1e8, description="Cycles")

    def problems(self) -> Iterator[Problem]:
        if not 2e6 <= self.knee <= self.cut_off:
            yield Problem((), "the knee must lie from two million cycles to the cut-off")
        if not 1 <= min(self.slopes) <= max(self.slopes) <= 30:
            yield Problem(("slopes",), "each is the exponent m in N Δσ^m = constant: give it from 1 to 30")


def _train_name(value: Any, _: Context) -> str:
    name = catalogue.canonical(str(value))
    if name is None or not catalogue.is_one_train(name):
        hint = suggestion(value, catalogue.NAMES)
        raise ValueError(f"{shown(value)} is not one built-in train (a table file goes under axles): {hint}")
    return name


class Service(Section):
    """One kind of train in the traffic."""

    name: Annotated[str, Parsed(_train_name, {"type": "string"})] | None = None
    axles: Annotated[Any, Parsed(read_axles, {"anyOf": [{"type": "array"}, *FILE_SCHEMAS]})] = None
    speed: Speed | None = Field(None, description="A fatigue train has its own by default")
    per_day: Positive

    def problems(self) -> Iterator[Problem]:
        yield from self.one_of("name", "axles")
        if self.speed is None and self.name not in catalogue.NOMINAL_SPEEDS:
            yield Problem(("speed",), "this key is missing: say how fast this train runs, as in speed: 120 km/h")


Traffic = Annotated[
    Annotated[Literal["standard", "heavy", "light"], WORD]
    | Annotated[list[Service], Field(min_length=1, max_length=200), Tag("<list>")],
    Discriminator(lambda value: "<list>" if isinstance(value, list | dict) else "<word>"),
]


class FatigueSection(Section):
    """Cycle counts, damage and life, at every probe that has a stress."""

    category: Category | None = Field(None, description="The stress range that the detail endures two million times")
    details: dict[str, Detail] = Field(default_factory=dict, description="By probe")
    gamma_Ff: Positive = Field(1.0, description="The partial factor on stress ranges")
    gamma_Mf: Positive = Field(1.35, description="The partial factor on fatigue strength")
    curve: CurveSection | None = None
    residue: Literal["closed", "half"] = Field("closed", description="How ranges that close no loop are counted")
    traffic: Traffic | None = Field(None, description="A mix of EN 1991-2, or a list of trains")
    max_speed: Speed | None = Field(None, description="No train of the traffic runs faster")

    def problems(self) -> Iterator[Problem]:
        if self.category is None and not self.details:
            yield Problem(("category",), "this key is missing: give the detail category, as in category: 71 MPa")
        for name, detail in self.details.items():
            if self.category is None and detail.category is None:
                yield Problem(("details", name), "give its category, or one category for all probes")
        if self.max_speed and not self.traffic:
            yield Problem(("max_speed",), "limits the speeds of the traffic: add traffic, or remove this key")
