"""Results to and from HDF5, with units and dimension scales."""

from pathlib import Path
from typing import Any, BinaryIO

import h5py
import numpy as np

from contactsim.errors import InputError
from contactsim.results.atomic_write import whole_file
from contactsim.results.result import Result, Variable
from contactsim.results.self_contained import check_self_contained
from contactsim.results.spool import slabs
from contactsim.results.stored_paths import path_in_memory, stored_paths
from contactsim.version import FORMAT


class _Patient:
    """A file that keeps its first error until the end, since HDF5 cannot close a file that it has failed to write.

    Through it HDF5 also takes no lock, which network drives may not have.
    """

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.error: BaseException | None = None

    def __getattr__(self, name: str) -> Any:
        method = getattr(self._file, name)

        def call(*arguments: Any) -> Any:
            try:
                return method(*arguments) if self.error is None else 0
            except (OSError, KeyboardInterrupt, SystemExit) as error:
                self.error = error
                return 0

        return call


def write_result(result: Result, path: Path) -> None:
    with whole_file(path) as raw:
        patient = _Patient(raw)
        try:
            write_into(result, patient)
        finally:
            if patient.error:
                raise patient.error


def write_into(result: Result, target: Any) -> None:
    """Write to an open binary file."""
    with h5py.File(target, "w", track_order=True) as file:
        file.attrs.update({key: _storable(value) for key, value in result.attrs.items()})
        groups = {"": file}
        datasets = {}
        for name, stored_path in stored_paths(result).items():
            parent, last = stored_path.rsplit("/", 1)
            datasets[name] = _create(_group(groups, parent), last, result.variables[name])
        links = [
            (n, i, result.axis_path(n, axis)) for n, v in result.variables.items() for i, axis in enumerate(v.axes)
        ]
        for scale in dict.fromkeys(scale for _, _, scale in links):
            datasets[scale].make_scale(scale.rsplit("/", 1)[1])
        for name, dimension, scale in links:
            if scale != name:
                h5py.h5ds.attach_scale(datasets[name].id, datasets[scale].id, dimension)


def _group(groups: dict[str, Any], path: str) -> Any:
    if path not in groups:
        parent, last = path.rsplit("/", 1)
        groups[path] = _group(groups, parent).create_group(last, track_order=True)
    return groups[path]


def _create(group: Any, name: str, variable: Variable) -> Any:
    if variable.units is None:
        texts = np.vectorize(_storable, otypes=[object])(variable.values)
        return group.create_dataset(name, data=texts, dtype=h5py.string_dtype(), track_order=True)
    values = variable.values
    if values.nbytes < 2**20:
        dataset = group.create_dataset(name, data=values, track_order=True)
    else:
        dataset = group.create_dataset(name, values.shape, values.dtype, track_order=True)
        for part in slabs(values):
            dataset[part] = values[part]
    dataset.attrs["units"] = variable.units
    return dataset


def _storable(value: Any) -> Any:
    """HDF5 text holds neither NUL nor the stand-ins for undecodable bytes in a file name."""
    if not isinstance(value, str):
        return value
    return str(value).encode(errors="backslashreplace").decode().replace("\0", "\\x00")


def read_result(path: Path, only: str = "/") -> Result:
    """Whole, or `only` one group."""
    try:
        with path.open("rb") as handle, h5py.File(handle, "r") as file:
            if not {"format", "analysis"} <= set(file.attrs):
                raise InputError(f"{path} is an HDF5 file, but not a contactsim result")
            if file.attrs["format"] > FORMAT:
                raise InputError(f"{path} has format {file.attrs['format']}, newer than this contactsim: upgrade it")
            check_self_contained(file, path)
            result = Result(file.attrs["analysis"])
            result.attrs = {key: value.item() if hasattr(value, "item") else value for key, value in file.attrs.items()}
            _read_group(file[only], result)
    except FileNotFoundError:
        raise InputError(f"the result {path} was not found") from None
    except InputError:
        raise
    except (OSError, KeyError, RuntimeError, TypeError, ValueError) as error:
        raise InputError(f"{path} cannot be read as a contactsim result: {error}") from None
    return result


def _read_group(group: Any, result: Result) -> None:
    for name, item in group.items():
        if isinstance(item, h5py.Group):
            _read_group(item, result)
            continue
        if not isinstance(item, h5py.Dataset) or item.shape is None or (item.is_scale and item.ndim != 1):
            raise TypeError(f"{item.name} is not an array of a result")
        axes = [name] if item.is_scale else [dimension.keys()[0] if len(dimension) else "" for dimension in item.dims]
        path = path_in_memory(item.name)
        if h5py.check_string_dtype(item.dtype) is None:
            result.add(path, item[()], item.attrs["units"], *axes)
        else:
            result.add(path, item.asstr()[()], None, *axes)
