"""Writing a file so that it is either whole or not there, and finding out early whether that will work."""

import os
import secrets
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from contactsim.errors import InputError, OutputError


def check_output(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Fail now if `path` is one of the `inputs`, or could not be written."""
    if is_null(path):
        return
    try:
        target = path.resolve()
        if target.exists():
            if any(source.exists() and target.samefile(source) for source in inputs):
                raise InputError(
                    f"{path} is an input of this run and would be overwritten: choose another name with -o"
                )
            if not target.is_file():
                raise _unwritable(path, "it is a folder" if target.is_dir() else "it is not an ordinary file")
            if not os.access(target, os.W_OK):
                raise _unwritable(path, "it is read-only")
        trial = _temporary_name(target)
        try:
            trial.write_bytes(b"\0")
        finally:
            trial.unlink(missing_ok=True)
    except FileNotFoundError:
        raise _unwritable(path, f"the folder {path.parent} does not exist") from None
    except OutputError:
        raise
    except (OSError, RuntimeError) as error:
        raise _unwritable(path, getattr(error, "strerror", None) or str(error)) from None


def write_whole(path: Path, content: bytes) -> None:
    """Write a file, and replace an earlier one only once all of the content is on the disk."""
    with whole_file(path) as file:
        file.write(content)


@contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """A file under another name, which is moved into place if all goes well."""
    target = Path(tempfile.gettempdir(), "discarded") if is_null(path) else path.resolve()
    temporary = _temporary_name(target)
    try:
        with temporary.open("x+b") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if is_null(path):
            return
        if target.exists():
            temporary.chmod(target.stat().st_mode & 0o777)
        temporary.replace(target)
    except OSError as error:
        raise _unwritable(path, f"{error.strerror}. Any earlier file of that name is unharmed") from None
    finally:
        temporary.unlink(missing_ok=True)


def is_null(path: Path) -> bool:
    """Whether the path is the null device, which a user gives to have the output discarded."""
    return str(path) == os.devnull


def _temporary_name(target: Path) -> Path:
    return target.parent / f".{target.name[:50]}.{secrets.token_hex(6)}.part"


def _unwritable(path: Path, reason: str) -> OutputError:
    return OutputError(f"cannot write {path}: {reason}. Choose another place with -o")
