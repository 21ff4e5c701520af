"""Builds the Python package.

By default CMake compiles it afresh, and the wheel runs on any processor of its architecture. If
PHISTEP_BUILD names a folder in which the target phistep_python has been built, that module is
packed instead. It may be tuned to one processor, so the wheel's version then ends in "+native".
"""

import os
import re
import sys
import tempfile
from pathlib import Path

import setuptools
from setuptools.command.build_ext import build_ext

here = Path(__file__).parent
version = re.findall(r"project\(phistep VERSION (\S+)", (here / "CMakeLists.txt").read_text())[0]
package = dict(
    name="phistep",
    description="Exponential time integrators, stable on equations without diffusion",
    packages=["phistep"],
    package_dir={"": "python"},
    package_data={"phistep": ["py.typed", "*.pyi"]},
    include_package_data=False,
    python_requires=">=3.10",
    install_requires=["numpy"],
    extras_require={"xarray": ["xarray"]},
)


def compile_afresh() -> None:
    import pybind11
    import skbuild

    os.environ.setdefault("CMAKE_BUILD_PARALLEL_LEVEL", str(len(os.sched_getaffinity(0))))
    skbuild.setup(
        **package, version=version, cmake_install_dir="python/phistep",
        cmake_args=["-DPHISTEP_PYTHON=ON", f"-DPython_EXECUTABLE={sys.executable}",
                    f"-Dpybind11_ROOT={Path(pybind11.__file__).parent}",
                    *(f"-DPHISTEP_{part}=OFF" for part in ("NATIVE", "PROGRAM", "INSTALL", "MPI"))])


def pack(build: Path) -> None:
    class CopyModule(build_ext):  # type: ignore[misc]
        def build_extension(self, extension: setuptools.Extension) -> None:
            # The file's name has the version of Python, so a module for another is not found.
            module = build / "python" / self.get_ext_filename(extension.name)
            self.copy_file(str(module), self.get_ext_fullpath(extension.name))

    # In a lasting folder, setuptools would also pack what an earlier version has left there.
    with tempfile.TemporaryDirectory() as work:
        setuptools.setup(
            **package, version=version + "+native",
            ext_modules=[setuptools.Extension("phistep._core", [])],
            cmdclass={"build_ext": CopyModule},
            options={"build": {"build_base": work}, "egg_info": {"egg_base": work}})


if os.environ.get("PHISTEP_BUILD"):
    pack(Path(os.environ["PHISTEP_BUILD"]))
else:
    compile_afresh()
