"""The sections `solver` and `integrator`: how the equations of motion are solved."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from contactsim import limits
from contactsim.deck.fields import Duration, Flag, Frequency, Number, OneOrList, Section, whole_number
from contactsim.deck.problems import Problem
from contactsim.deck.sections.contact_analyses import Block
from contactsim.integrators.catalogue import SCHEMES, parameters
from contactsim.solvers.backends.base import Backend
from contactsim.solvers.backends.modal import MODAL
from contactsim.solvers.backends.registry import BACKENDS


class SolverSection(Section):
    """How the structure is discretised. Every key has a converged default."""

    backend: Literal[tuple(BACKENDS)] | None = None  # type: ignore[valid-type]
    modes: Annotated[int, whole_number(1, limits.MODES)] | None = Field(None, description="How many modes to keep")
    max_frequency: Frequency | None = Field(None, description="Keep the modes up to this frequency")
    static_correction: Flag | None = Field(None, description="Take static parts from the whole structure (true)")
    elements: OneOrList[Annotated[int, whole_number(1, limits.ELEMENTS_PER_SPAN)]] | None = Field(
        None, description="Per span"
    )
    loads: Literal["consistent", "lumped"] | None = Field(None, description="How `direct` puts an axle on the nodes")

    residual_modes: Annotated[int, whole_number(0, limits.MODES)] | None = Field(
        None, description="Further modes that carry a track, vehicles or lifting supports, but give no acceleration"
    )
    coupling: Literal["newton", "quasi-newton", "picard"] | None = None
    relaxation: Number | None = Field(None, description="For picard: the share of each change that is taken")
    patch: Literal["full", "table"] | None = Field(
        None, description="Solve the half-space in every step, or tabulate it"
    )
    kernel: Literal["poles", "laplace"] | None = Field(None, description="How convolution finds its kernel")
    block: Block | None = None

    @property
    def asked_backend(self) -> Backend:
        """The back-end that the deck names. Where it names none, the model starts from `modal`."""
        return BACKENDS[self.backend] if self.backend else MODAL

    def problems(self) -> Iterator[Problem]:
        backend = self.asked_backend
        yield from self.one_of("modes", "max_frequency", required=False)
        if not backend.is_modal and not backend.is_for_drops:
            for key in self.given("modes", "max_frequency", "residual_modes"):
                yield Problem((key,), f"the {self.backend} back-end keeps every mode: remove this key, or use modal")
        if self.loads == "lumped" and (backend.is_modal or backend.uses_differences or backend.is_for_drops):
            yield Problem(("loads",), "lumped loads need backend: direct")
        if self.static_correction and (self.loads == "lumped" or backend.uses_differences):
            yield Problem(("static_correction",), "lumped loads and finite differences have none: remove this key")
        if self.relaxation is not None and (self.coupling != "picard" or not 0 < self.relaxation <= 1):
            yield Problem(("relaxation",), "belongs to coupling: picard, and lies above 0 and up to 1")
        if self.kernel and self.backend and not backend.convolves:
            yield Problem(("kernel",), "belongs to backend: convolution. Choose that, or remove this key")
        if backend.passage_solver and self.elements:
            yield Problem(("elements",), f"the {backend.name} back-end has no mesh: remove this key")


_RANGES = {"beta": (0.0, 1.0), "gamma": (0.0, 1.0), "alpha": (-1 / 3, 1 / 3), "rho_inf": (0.0, 1.0), "order": (1, 6)}


class IntegratorSection(Section):
    """How time is stepped."""

    scheme: Literal[tuple(SCHEMES)] | None = None  # type: ignore[valid-type]
    dt: Duration | None = None
    beta: Number | None = Field(None, description="newmark")
    gamma: Number | None = Field(None, description="newmark")
    alpha: Number | None = Field(None, description="hht")
    rho_inf: Number | None = Field(None, description="generalized-alpha")
    order: Annotated[int, whole_number(1, 6)] | None = Field(None, description="adams-bashforth, adams-moulton, bdf")
    allow_unstable: Flag = Field(False, description="Run a step beyond the scheme's stability limit")

    @property
    def parameters(self) -> dict[str, float]:
        """The parameters of the integration method that the deck states, by name."""
        return {key: getattr(self, key) for key in self.given(*_RANGES)}

    def problems(self) -> Iterator[Problem]:
        for key, value in self.parameters.items():
            low, high = _RANGES[key]
            if self.scheme is None or key not in parameters(self.scheme):
                owners = " or ".join(name for name in SCHEMES if key in parameters(name))
                yield Problem((key,), f"belongs to scheme: {owners}. Choose that scheme, or remove this key")
            elif not low - 1e-9 <= value <= high + 1e-9:
                yield Problem((key,), f"must lie from {low:.4g} to {high:.4g}")
