"""Names that have moved to `outputs/supports`."""

from contactsim.outputs.supports import Supports, store_events  # noqa: F401  MOVED
