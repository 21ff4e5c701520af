"""From Python's values to the text that the command takes, and its messages back."""

import json
import numbers
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core

FilePath = str | os.PathLike[str]
Problem = FilePath | Mapping[str, Any]
Values = FilePath | ArrayLike
Initial = Values | Mapping[str, Values]

_DICT_NAME = "problem"
_FIELD_KEYS = ("initial", "coefficients")


class Translation:
    """One request. Arrays travel as files in `folder`, through the command's own reader."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._arrays: dict[str, str] = {}
        self._keys_by_line: list[str] = []

    def request(self, problem: Problem, initial: Initial | None,
                options: Mapping[str, Any]) -> _core.Request:
        words = [("--" + name.replace("_", "-"), os.fsencode(word))
                 for name, value in options.items() if value is not None
                 for word in _option_words(name, value)]
        fields: Mapping[str, Values] = (
            {} if initial is None else initial if isinstance(initial, Mapping) else {"": initial})
        texts = {name: self._field_text(name, value, True) for name, value in fields.items()}
        if isinstance(problem, Mapping):
            return _core.Request(_DICT_NAME.encode(), words, self._toml(problem, fields), texts)
        if not isinstance(problem, (str, os.PathLike)):
            raise TypeError(f"a problem is a name, a path or a dict, not {type(problem).__name__}")
        return _core.Request(os.fsencode(problem), words, "", texts)

    def message(self, text: str) -> str:
        """Names keys and keywords in place of lines and options."""
        for path, name in self._arrays.items():
            text = re.sub(rf"'[^']*{re.escape(Path(path).name)}'|'{re.escape(path[:20])}[^']*'",
                          name, text)
        if self._keys_by_line:
            text = re.sub(rf"\b{_DICT_NAME}:(\d+):\d+: ",
                          lambda place: self._keys_by_line[int(place[1]) - 1] + ": ", text)
        text = text.replace("--check off", "check=False").replace("solve --accuracy", "accuracy=")
        text = re.sub(r"(?<![\w'-])--(method|stabilize) ((?:auto|none)\b|[a-z]+[\d:][\w:/]*)",
                      r'\1="\2"', text)
        text = re.sub(r"(?<![\w'-])--([a-z]+) (?=\d)", r"\1=", text)
        return re.sub(r"(?<![\w'-])--([a-z]{3}[a-z-]*)", lambda m: m[1].replace("-", "_"), text)

    def _field_text(self, name: str, value: Values, from_here: bool = False) -> str:
        """A formula, or the path of a data file."""
        if isinstance(value, os.PathLike):
            return os.path.abspath(value)
        if isinstance(value, str):
            return os.path.abspath(value) if from_here and os.path.isfile(value) else value
        what = f"the array for {name}" if name else "the initial array"
        array, meshes = _in_axis_order(value, what)
        if array.dtype.kind not in "biufc":
            raise ValueError(f"{what} must hold numbers, not {array.dtype}")
        if array.ndim == 0:
            return _number_text(array.item())
        if np.ma.is_masked(value):  # type: ignore[no-untyped-call]
            raise ValueError(f"{what} has masked entries")
        array = array.astype(complex if array.dtype.kind == "c" else float, copy=False)
        path = str(self._folder / f"array-{len(self._arrays)}.{'npz' if meshes else 'npy'}")
        if meshes:
            np.savez(path, **{name or "u": array}, **meshes)
        else:
            np.save(path, array)
        self._arrays[path] = what
        return path

    def _toml(self, problem: Mapping[str, Any], initial: Mapping[str, Values]) -> str:
        entries = {key: value for key, value in problem.items() if value is not None}
        if "points" not in entries and (shape := _shape_of_data(entries, initial)):
            entries["points"] = shape
        lines = []

        def add(line: str, key: str) -> None:
            lines.append(line)
            self._keys_by_line.append(key)

        def text_of(key: str, name: str, value: Any) -> str:
            return _toml_value(self._field_text(name, value) if key in _FIELD_KEYS else value, key)

        # Tables must come last.
        for key, value in sorted(entries.items(), key=lambda item: isinstance(item[1], Mapping)):
            if not isinstance(value, Mapping):
                add(f"{_quoted(key)} = {text_of(key, '', value)}", key)
                continue
            add(f"[{_quoted(key)}]", key)
            for name, entry in value.items():
                add(f"{_quoted(name)} = {text_of(key, name, entry)}", f"{key}[{name!r}]")
        add("", _DICT_NAME)
        return "\n".join(lines) + "\n"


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


def _shape_of_data(entries: Mapping[str, Any], initial: Mapping[str, Values]) -> tuple[int, ...]:
    """That of the first array among the initial values and the coefficients, if there is one."""
    axes = max(np.asarray(entries.get("domain", ()), dtype=object).size // 2, 1)
    for given in (initial, *(entries.get(key) for key in _FIELD_KEYS)):
        for values in given.values() if isinstance(given, Mapping) else [given]:
            shape = _in_axis_order(values, "an array")[0].shape
            if len(shape) == axes:
                return shape
            if shape:
                raise ValueError(f"an array has the shape {shape}, but the domain has {axes} "
                                 f"{'axis' if axes == 1 else 'axes'}")
    return ()


def _quoted(text: str) -> str:
    return json.dumps(str(text), ensure_ascii=False)


def _number_text(value: Any) -> str:
    """With all its digits."""
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    return f"{float(value.real)!r} + {float(value.imag)!r}*i"


def _toml_value(value: Any, key: str) -> str:
    if isinstance(value, (str, os.PathLike)):
        return _quoted(os.fspath(value))
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return _number_text(value)
    if isinstance(value, (list, tuple, np.ndarray)):
        return "[" + ", ".join(_toml_value(item, key) for item in value) + "]"
    raise ValueError(f"{key}: expected text, a real number or a list, not {value!r}")


def _word(name: str, value: Any) -> str:
    if isinstance(value, (str, os.PathLike)):
        return str(os.fspath(value))
    if isinstance(value, (bool, np.bool_)):
        return "on" if value else "off"
    if isinstance(value, numbers.Real):
        return _number_text(value)
    if isinstance(value, (list, tuple, range, np.ndarray)):
        return ",".join(_word(name, item) for item in value)
    raise ValueError(f"{name}: expected text, a real number or a list, not {value!r}")


def _option_words(name: str, value: Any) -> list[str]:
    if isinstance(value, Mapping):
        return [f"{key}={_word(name, one)}" for key, one in value.items()]
    return [_word(name, value)]
