"""A result must hold all of its own data.

HDF5 can keep a dataset's bytes in any other file, and a reader fetches them unasked. A result from somebody else could
thus copy the reader's private files into a report. contactsim writes no such thing, so it reads none.
"""

from pathlib import Path
from typing import Any

from h5py import h5d, h5l, h5o

from contactsim.errors import InputError


def check_self_contained(file: Any, path: Path) -> None:
    """Refuse an open HDF5 file that has a link, external storage or a virtual dataset anywhere. None is followed."""
    links: list[tuple[bytes, int]] = []
    file.id.links.visit(lambda name, link: links.append((name, link.type)), info=True)
    for name, link_type in links:
        fault = _fault(file, name, link_type)
        if fault:
            raise InputError(
                f"{path} is refused, because /{name.decode(errors='backslashreplace')} {fault}. "
                "contactsim writes no such result, so another program has changed it: run its deck again"
            )


def _fault(file: Any, name: bytes, link_type: int) -> str | None:
    if link_type == h5l.TYPE_SOFT:
        return "is a link to another path"
    if link_type != h5l.TYPE_HARD:
        return "is a link to another file"
    item = h5o.open(file.id, name)
    # A group that is linked into itself would be read without end.
    if h5o.get_info(item).rc > 1:
        return "is linked under more than one name"
    if isinstance(item, h5d.DatasetID):
        storage = item.get_create_plist()
        if storage.get_layout() == h5d.VIRTUAL:
            return "is a virtual dataset, whose values lie elsewhere"
        if storage.get_external_count():
            return "has external storage, in another file"
    return None
