"""What is said of a failure that nobody foresaw."""

import os
import sys

from contactsim.errors import ContactsimError, InternalError

EXIT_STATUS = InternalError.exit_status
_TRACEBACK_SWITCH = "CONTACTSIM_TRACEBACK"


def explained(error: BaseException) -> ContactsimError:
    """Any exception as a failure with a message and an exit status."""
    if isinstance(error, ContactsimError):
        failure = error
    elif isinstance(error, MemoryError):
        failure = InternalError("the machine ran out of memory: close other programs, or ask for less at once")
    else:
        failure = InternalError(_description(error))
    if os.environ.get(_TRACEBACK_SWITCH):
        import traceback

        traceback.print_exception(error)
    return failure


def packages_involved(error: BaseException) -> list[str]:
    """The top-level package of each call that an exception passed through, from the outermost to where it arose."""
    names = []
    step = error.__traceback__
    while step is not None:
        names.append(str(step.tb_frame.f_globals.get("__name__")).partition(".")[0])
        step = step.tb_next
    return names


def library_involved(error: BaseException) -> str | None:
    """The library that contactsim had last called when an exception arose, if it arose in one."""
    for name in _after_last_own_call(packages_involved(error)):
        if name not in sys.stdlib_module_names:
            return name
    return None


def _after_last_own_call(packages: list[str]) -> list[str]:
    own_calls = [at for at, name in enumerate(packages) if name == "contactsim"]
    return packages[max(own_calls, default=-1) + 1 :]


def _description(error: BaseException) -> str:
    cause = type(error).__name__
    if first_line := str(error).strip().partition("\n")[0]:
        cause += f": {first_line[:300]}"
    if isinstance(error, ImportError):
        return f"a library that contactsim needs could not be loaded ({cause}): install contactsim again"
    place = ""
    if library := library_involved(error):
        version = getattr(sys.modules.get(library), "__dict__", {}).get("__version__", "")
        place = f" in {library} {version}".rstrip()
    return (
        f"contactsim met an unforeseen error{place} ({cause}). This is no verdict on the bridge.\n"
        "`pip check` shows whether the libraries have the versions that contactsim needs. If they have, "
        f"run the command again with {_TRACEBACK_SWITCH}=1 in the environment, and report what it prints."
    )
