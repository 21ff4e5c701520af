"""Reduces what a user gives to the plain values that `_core` takes.

Those are bytes for text, numbers, lists, dicts, and for an array a pair of its description and a
dict with its values and coordinates.
"""

import numbers
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

FilePath = str | os.PathLike[str]
Problem = FilePath | Mapping[str, Any]
Method = FilePath | Mapping[str, Any]
Values = FilePath | ArrayLike
Initial = Values | Mapping[str, Values]

_FIELD_KEYS = ("initial", "coefficients")
# Converting a longer list would take long, and no sweep of that size fits in memory.
_MOST_ITEMS = 2_000_000


def plain_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """By the flags of the command. None stands for the default."""
    return {"--" + name.replace("_", "-"): _plain(value, name)
            for name, value in options.items() if value is not None}


def warnings_on_counts(**counts: Any) -> list[str]:
    """A list in place of a number of intervals was most likely meant as times."""
    lines = []
    for name, value in counts.items():
        if np.size(value) > 1:
            raise ValueError(f"{name} is a number of equal intervals, not a list of times")
        if np.ndim(value) > 0 and np.size(value) == 1:
            lines.append(f"{name} is a number of equal intervals, not a list of times: "
                         f"{name}={value!r} is taken as {np.ravel(value)[0]} intervals")
    return lines


def plain_problem(problem: Problem, initial: Initial | None) -> tuple[Any, dict[str, Any]]:
    """The problem, and its new initial values by field."""
    given = {} if initial is None else initial if isinstance(initial, Mapping) else {"": initial}
    # A path in a problem file is relative to that file, but this one is relative to here.
    fields = {str(name): _field(name, os.path.abspath(value)
                                if isinstance(value, str) and os.path.isfile(value) else value)
              for name, value in given.items()}
    if isinstance(problem, (str, os.PathLike)):
        return os.fsencode(problem), fields
    if not isinstance(problem, Mapping):
        raise TypeError(f"a problem is a name, a path or a dict, not {type(problem).__name__}")
    entries: dict[str, Any] = {}
    for key, value in problem.items():
        if key in _FIELD_KEYS and isinstance(value, Mapping):
            entries[key] = {str(name): _field(name, one) for name, one in value.items()}
        elif value is not None:
            entries[str(key)] = _field("", value) if key in _FIELD_KEYS else _plain(value, key)
    if "points" not in entries and (shape := _shape_of_data(entries, fields)):
        entries["points"] = list(shape)
    return entries, fields


def _plain(value: Any, name: str) -> Any:
    if isinstance(value, (str, os.PathLike)):
        return os.fsencode(value)
    if isinstance(value, (bool, np.bool_)) and name == "check":
        return b"on" if value else b"off"
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, Mapping):
        return {str(key): _plain(one, name) for key, one in value.items()}
    # Such as a NumPy scalar or an xarray coordinate.
    if hasattr(value, "__array__") and (array := np.asarray(value)).dtype.kind not in "mM":
        if array.ndim == 0 and array.dtype.kind != "O":
            return _plain(array.item(), name)
        value = array if array.ndim else value
    if isinstance(value, (list, tuple, range)) or isinstance(value, np.ndarray) and value.ndim:
        if len(value) > _MOST_ITEMS:
            raise ValueError(f"{name}: {len(value)} values would not fit in memory; use fewer")
        items = value.tolist() if isinstance(value, np.ndarray) else value
        return [item if type(item) is float else _plain(item, name) for item in items]
    raise ValueError(f"{name}: expected text, a real number or a list, not {value!r}")


def _field(name: str, value: Values) -> Any:
    """An initial value or a coefficient: a formula, the path of a data file, or an array."""
    if isinstance(value, (str, os.PathLike)):
        return os.fsencode(value if isinstance(value, str) else os.path.abspath(value))
    what = f"the array for {name}" if name else "the initial array"
    if callable(value):
        raise ValueError(f"{name or 'initial'}: functions are not taken; give a formula as text, "
                         "or the function's values on the grid")
    array, meshes = _in_axis_order(value, what)
    if array.dtype.kind not in "biufc":
        raise ValueError(f"{what} must hold numbers, not {array.dtype}")
    if np.ma.is_masked(value):  # type: ignore[no-untyped-call]
        raise ValueError(f"{what} has masked entries")
    if array.ndim == 0:
        return complex(array.item())
    return what, {(name or "u") if meshes else "": array} | meshes


def _in_axis_order(value: Any, what: str) -> tuple[NDArray[Any], dict[str, NDArray[Any]]]:
    """The values as (x, y, z), and the coordinates of an xarray as sparse meshes."""
    array = np.asarray(value)
    dims = list(getattr(value, "dims", ()))
    if not dims:
        return array, {}
    axes = list("xyz"[:len(dims)])
    if len(dims) > 1 and set(dims) != set(axes):
        raise ValueError(f"{what} has the dimensions {tuple(dims)}; name them {', '.join(axes)}")
    ordered = axes if len(dims) > 1 else dims
    meshes = {axis: np.asarray(value[dim]).reshape([-1 if a == axis else 1 for a in axes])
              for axis, dim in zip(axes, ordered) if dim in value.coords}
    return array.transpose([dims.index(dim) for dim in ordered]), meshes


def _shape_of_data(entries: Mapping[str, Any], initial: Mapping[str, Any]) -> tuple[int, ...]:
    """The shape of the first array among the initial values and the coefficients, if any."""
    axes = max(np.asarray(entries.get("domain", ()), dtype=object).size // 2, 1)
    for given in (initial, *(entries.get(key) for key in _FIELD_KEYS)):
        for field in given.values() if isinstance(given, Mapping) else [given]:
            if not isinstance(field, tuple):
                continue
            shape: tuple[int, ...] = next(iter(field[1].values())).shape
            if len(shape) != axes:
                raise ValueError(f"{field[0]} has the shape {shape}, but the domain has {axes} "
                                 f"{'axis' if axes == 1 else 'axes'}")
            return shape
    return ()
