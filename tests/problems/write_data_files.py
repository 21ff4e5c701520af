"""Writes the inputs of data_formats_test.cpp: write_data_files.py GROUP FOLDER."""

import os
import sys
import zipfile
from contextlib import contextmanager
from typing import Any, Iterator

import numpy as np


def axis(points: int, endpoint: bool = False) -> Any:
    return np.linspace(0, 2 * np.pi, points, endpoint=endpoint)


def field(x: Any, y: Any = 0, z: Any = 0) -> Any:
    """sample_field of data_files.cpp."""
    return np.sin(x + 1) + np.cos(x - y + 2) / 2 + np.sin(y + z + 3) / 3


def complex_field(x: Any, y: Any = 0) -> Any:
    return field(x, y) + 1j * np.cos(x + y + 1)


x, y, z, t = axis(16), axis(12), axis(8), np.array([0, 0.5, 2])
u = field(x)
plane = field(x[:, None], y)
box = field(*np.meshgrid(x, y, z, indexing="ij"))


def history(last: Any) -> Any:
    return np.array([0 * last, 2 * last, last])


def layouts() -> dict[str, dict[str, Any]]:
    """What every format of named arrays must treat alike."""
    closed, closed_y = axis(17, True), axis(13, True)
    X, Y = np.meshgrid(x, x)
    cube = np.meshgrid(z, z, z)
    row, column = np.meshgrid(x, x, sparse=True)
    bent = x + 0.3 * np.sin(x)
    return {
        "plain": dict(x=x, u=u),
        "named": dict(x=x, height=u),
        "parts": dict(x=x, u=u, u_imag=complex_field(x).imag),
        "output": dict(t=t, x=x, y=y, u=history(complex_field(x[:, None], y)), w=history(plane)),
        "box": dict(t=t, x=x, y=y, z=z, u=history(box)),
        "time_last": dict(t=t, x=x, y=y, u=np.moveaxis(history(plane), 0, -1)),
        "closed": dict(x=closed, y=closed_y, u=field(closed[:, None], closed_y)),
        "upper": dict(x=closed[1:], u=field(closed[1:])),
        "falling": dict(x=x, y=y[::-1], u=plane[:, ::-1]),
        "mesh": dict(X=X, Y=Y, u=field(X, Y)),
        "timed_mesh": dict(t=t, X=X, Y=Y, u=history(field(X, Y))),
        "cube": dict(X=cube[0], Y=cube[1], Z=cube[2], u=field(*cube)),
        "sparse": dict(x=row, y=column, u=field(row, column)),
        "oblong": dict(x=x, y=y, u=plane.T),
        "linspace": dict(x=axis(16, True), u=field(axis(16, True))),
        "coarse": dict(x=z, y=y, u=field(z[:, None], y)),
        "square": dict(x=x, y=x, u=field(Y, X)),
        "stack": dict(u=np.outer(np.arange(16) == 15, u)),
        "bare_closed": dict(u=field(closed)),
        "elsewhere": dict(x=x - np.pi, u=u),
        "centred": dict(x=x + np.pi / 16, u=u),
        "bent": dict(x=bent, u=field(bent)),
        "sheared": dict(X=X + Y / 2, Y=Y, u=X),
        "short_x": dict(x=z, u=u),
        "ensemble": dict(a=[1, 2], t=t, x=x, u=np.array([history(u)] * 2)),
        "line_history": dict(t=t, x=x, u=history(u)),
        "many": dict(t=np.arange(5000), x=x, u=np.outer(np.arange(5000) / 4999, complex_field(x))),
        "two": dict(a=u, b=u),
        "capitals": dict(X=[0, 0.5], U=[1, 2], V=[3, 4]),
        "other_name": dict(xs=x, u=u),
        "half": dict(x=x, u_re=u),
        "timed_square": dict(t=t, x=x, y=x, u=history(field(Y, X))),
        "as_many_times": dict(t=np.arange(16), x=x, u=np.outer(np.arange(16) == 15, u)),
    }


def write_numpy() -> None:
    for name, arrays in layouts().items():
        np.savez(name, **arrays)
    np.save("structured", np.zeros(16, dtype=[("xf8", "f8"), ("u", "f8")]))
    with open("appended.npy", "wb") as file:
        np.save(file, u)
        np.save(file, u)
    np.save("bare_linspace", field(axis(16, True)))
    np.save("single", u.astype("f4"))
    np.save("long", np.outer(np.arange(2000) == 1999, u))
    # Every size and offset gets the form that it has in a huge archive.
    setattr(zipfile, "ZIP64_LIMIT", 10)
    np.savez("zip64", x=x, u=u)
    np.savez_compressed("zip64_compressed", t=np.arange(2000), x=x,
                        u=np.vstack([np.random.default_rng(0).random((1999, 16)), u]))


def write_hdf5() -> None:
    import h5py
    import xarray

    for name, arrays in layouts().items():
        with h5py.File(name + ".h5", "w") as file:
            file.update(arrays)
            file["complex-number"] = np.dtype("c16")
            file.create_group("settings")
    with h5py.File("labels.h5", "w") as file:
        file.create_dataset("u", data=field(x, x[:, None]), compression="gzip")
        file["u"].dims[0].label, file["u"].dims[1].label = "y", "x"
    for name, times, fill in (("stalled", [0, 0.5, 0, 0], 0), ("turned", [0, 0.5, 1, 0], 0),
                              ("filled", [0, 0.5, 1, 2], -999)):
        with h5py.File(name + ".h5", "w") as file:
            file.create_dataset("u", (4, 16), "f8", fillvalue=fill)[:2 if fill else 4] = u
            file.update(x=x, t=times)
    with h5py.File("text.h5", "w") as file:
        file["u"] = "sin(x)"
    with h5py.File("lzf.h5", "w") as file:
        file.create_dataset("u", data=np.zeros(16), compression="lzf")
    with h5py.File("lzf_skipped.h5", "w") as file:
        # HDF5 leaves out a filter that makes a chunk no smaller.
        file.create_dataset("u", data=u, chunks=(1,), compression="lzf")

    def save(name: str, dims: Any, values: Any, encoding: Any = None, **coords: Any) -> None:
        data = xarray.Dataset({"u": (dims, values)}, coords)
        data.to_netcdf(name, engine="h5netcdf", encoding={"u": encoding or {}})

    turned = history(field(x, x[:, None]))
    save("xarray.nc", ("time", "y", "x"), turned, time=t, x=x, y=x)
    save("no_coordinates.h5", ("y", "x"), turned[-1])
    save("position.h5", "position", u, position=x + 1)
    save("packed.h5", "x", u, dict(dtype="i4", scale_factor=1e-8, add_offset=1, _FillValue=-1), x=x)
    save("missing.h5", "x", np.where(x > 3, np.nan, u), dict(_FillValue=-999), x=x)


def write_netcdf() -> None:
    import h5netcdf
    import h5py

    def save(name: str, values: Any, **attributes: Any) -> None:
        with h5netcdf.File(name + ".nc", "w") as file:
            file.dimensions = {"x": 4}
            file.create_variable("u", ("x",), data=values).attrs.update(attributes)

    # The netCDF library gives HDF5 these to fill with, and writes no _FillValue.
    defaults = dict(i1=-127, u1=255, i2=-32767, u2=65535, i4=1 - 2**31, u4=2**32 - 1,
                    i8=2 - 2**63, u8=2**64 - 2, f4=9.969209968386869e36, f8=9.969209968386869e36)
    for kind, fill in defaults.items():
        for name, written in (("unwritten", 4), ("partly", 7)):
            with h5py.File(f"{name}_{kind}.nc", "w") as file:
                values = file.create_dataset("u", (2, 4), kind, fillvalue=np.array(fill, kind))
                values.attrs["scale_factor"] = 0.5
                for point in range(written):
                    values[divmod(point, 4)] = point
    with h5py.File("image.h5", "w") as file:
        file["u"] = np.array([0, 1, 254, 255], "u1")
    for kind, true in (("i1", "true"), ("i2", np.bytes_("true")), ("i4", "True")):
        save("unsigned_" + kind, np.array([0, 1, np.iinfo(kind).min, -2], kind), _Unsigned=true)
    signed = np.array([0, 1, -128, -2], "i1")
    save("unsigned_packed", signed, _Unsigned="true", scale_factor=0.5, add_offset=1)
    save("unsigned_missing", signed, _Unsigned="true", missing_value=signed[3])
    save("signed", signed.view("u1"), _Unsigned="false")


@contextmanager
def matlab_73(name: str, arrays: dict[str, Any]) -> Iterator[Any]:
    """Version 7.3 is HDF5 with the indices reversed, after a header of its own."""
    import h5py

    with h5py.File(name + ".73.mat", "w", userblock_size=512) as file:
        for key, value in arrays.items():
            array = np.ascontiguousarray(np.atleast_2d(value).T) + 0.0
            if np.iscomplexobj(array):
                array = array.view([("real", "f8"), ("imag", "f8")])
            file[key] = array
            file[key].attrs["MATLAB_class"] = np.array("double", "S7")
        yield file
    with open(name + ".73.mat", "r+b") as header:
        header.write(b"MATLAB 7.3 MAT-file".ljust(116) + bytes(8) + b"\0\2IM")


def add_object(group: Any, name: str) -> None:
    """MATLAB stores an object as six numbers that refer to its group #subsystem#."""
    group[name] = np.array([[0xDD000000, 2, 1, 1, 1, 1]], "u4")
    group[name].attrs.update(MATLAB_class=np.bytes_("string"), MATLAB_object_decode=3)


def add_group(file: Any, name: str, kind: str) -> None:
    file.create_group(name).attrs["MATLAB_class"] = np.bytes_(kind)
    add_object(file[name], "workspace")


def write_matlab() -> None:
    from scipy.io import savemat

    for name, arrays in layouts().items():
        savemat(name + ".mat", arrays)
        savemat(name + ".zipped.mat", arrays, do_compression=True)
        with matlab_73(name, arrays):
            pass
    with matlab_73("workspace", dict(x=x, u=u)) as file:
        file.create_group("#subsystem#")
        add_object(file, "label")
        add_group(file, "options", "struct")
        add_group(file, "rate", "function_handle")
    with matlab_73("handle", dict(x=x)) as file:
        add_group(file, "u", "function_handle")
    with matlab_73("object", {}) as file:
        add_object(file, "u")
    with matlab_73("empty", dict(u=[0, 3])) as file:
        file["u"].attrs["MATLAB_empty"] = 1
    savemat("single.mat", dict(u=u.astype("f4"), title="a wave", options=dict(a=1)))
    savemat("struct.mat", dict(u=dict(values=u)))


if __name__ == "__main__":
    os.chdir(sys.argv[2])
    groups = dict(numpy=write_numpy, hdf5=write_hdf5, netcdf=write_netcdf, matlab=write_matlab)
    groups[sys.argv[1]]()
