"""How a sweep is carried out, as opposed to what it computes."""

from typing import NamedTuple


class ExecutionOptions(NamedTuple):
    """Where the points are solved, and whether those of an earlier job are taken over. No result depends on these."""

    jobs: int | None = None
    scheduler: str | None = None
    resume: bool = False
