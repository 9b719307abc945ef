"""Results to and from HDF5, with units and dimension scales."""

from pathlib import Path
from typing import Any, BinaryIO

import h5py
import numpy as np
from h5py import h5a, h5d, h5ds, h5p, h5s, h5t

from contactsim.errors import InputError
from contactsim.results.atomic_write import whole_file
from contactsim.results.result import Result, Variable
from contactsim.results.self_contained import check_self_contained
from contactsim.results.spool import slabs
from contactsim.results.stored_paths import path_in_memory, stored_paths
from contactsim.version import FORMAT

_WRITTEN_AT_ONCE = 2**20
"""An array of this many bytes or more is written in parts, since it may be mapped from a file."""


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
    """Write a result file. An earlier file of that name is replaced only if all goes well."""
    with whole_file(path) as raw:
        patient = _Patient(raw)
        try:
            write_into(result, patient)
        finally:
            if patient.error:
                raise patient.error


def write_into(result: Result, target: Any) -> None:
    """Write a result to an open binary file."""
    with h5py.File(target, "w", track_order=True) as file:
        file.attrs.update({key: _storable(value) for key, value in result.attrs.items()})
        writer = _Writer(file)
        datasets = {}
        for path, stored_path in stored_paths(result).items():
            datasets[path] = writer.add(stored_path, result.variables[path])
        _attach_axes(result, datasets)


class _Writer:
    """Adds datasets to a file, in order, with the groups that they need.

    Numbers go through h5py's low-level calls, so that all datasets share their settings and types. `create_dataset`
    builds those anew each time, which costs more than the writing when there are thousands of small datasets.
    """

    def __init__(self, file: Any) -> None:
        self._groups = {"": file}
        self._settings = h5p.create(h5p.DATASET_CREATE)
        self._settings.set_obj_track_times(False)
        self._settings.set_attr_creation_order(h5p.CRT_ORDER_TRACKED | h5p.CRT_ORDER_INDEXED)
        self._types: dict[np.dtype, Any] = {}
        self._spaces: dict[tuple[int, ...], Any] = {}
        self._text = h5py.string_dtype()
        self._text_in_file = h5t.py_create(self._text, logical=True)
        self._text_in_memory = h5t.py_create(self._text)

    def add(self, path: str, variable: Variable) -> Any:
        """Write a variable with its units, and return the low-level identifier of its dataset."""
        parent, name = path.rsplit("/", 1)
        group = self._group(parent)
        values = variable.values
        if variable.units is None:
            texts = np.vectorize(_storable, otypes=[object])(values)
            return group.create_dataset(name, data=texts, dtype=self._text, track_order=True).id
        dataset = h5d.create(
            group.id, name.encode(), self._type(values.dtype), self._space(values.shape), self._settings
        )
        if values.nbytes < _WRITTEN_AT_ONCE:
            dataset.write(h5s.ALL, h5s.ALL, np.asarray(values, order="C"))
        else:
            sliceable = h5py.Dataset(dataset)
            for part in slabs(values):
                sliceable[part] = values[part]
        units = h5a.create(dataset, b"units", self._text_in_file, self._space(()))
        units.write(np.array(variable.units, dtype=self._text), mtype=self._text_in_memory)
        return dataset

    def _group(self, path: str) -> Any:
        if path not in self._groups:
            parent, name = path.rsplit("/", 1)
            self._groups[path] = self._group(parent).create_group(name, track_order=True)
        return self._groups[path]

    def _type(self, dtype: np.dtype) -> Any:
        if dtype not in self._types:
            self._types[dtype] = h5t.py_create(dtype, logical=True)
        return self._types[dtype]

    def _space(self, shape: tuple[int, ...]) -> Any:
        if shape not in self._spaces:
            self._spaces[shape] = h5s.create_simple(shape)
        return self._spaces[shape]


def _attach_axes(result: Result, datasets: dict[str, Any]) -> None:
    """Make each axis a dimension scale, and attach it to the datasets that run along it."""
    links = []
    for path, variable in result.variables.items():
        for dimension, axis in enumerate(variable.axes):
            links.append((path, dimension, result.axis_path(path, axis)))
    for scale in dict.fromkeys(scale for _, _, scale in links):
        h5ds.set_scale(datasets[scale], scale.rsplit("/", 1)[1].encode())
    for path, dimension, scale in links:
        if scale != path:
            h5ds.attach_scale(datasets[path], datasets[scale], dimension)


def _storable(value: Any) -> Any:
    """HDF5 text holds neither NUL nor the stand-ins for undecodable bytes in a file name."""
    if not isinstance(value, str):
        return value
    return str(value).encode(errors="backslashreplace").decode().replace("\0", "\\x00")


def read_result(path: Path, only: str = "/") -> Result:
    """Read a result file into memory, either whole or `only` the group with that path."""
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
