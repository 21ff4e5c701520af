"""Builds the Python package with CMake. The wheel runs on any processor of its architecture."""

import os
import re
import sys
from pathlib import Path

import pybind11
from skbuild import setup

here = Path(__file__).parent
version = re.findall(r"project\(phistep VERSION (\S+)", (here / "CMakeLists.txt").read_text())[0]
os.environ.setdefault("CMAKE_BUILD_PARALLEL_LEVEL", str(len(os.sched_getaffinity(0))))

setup(
    name="phistep",
    version=version,
    description="Exponential time integrators, stable on equations without diffusion",
    packages=["phistep"],
    package_dir={"": "python"},
    package_data={"phistep": ["py.typed", "*.pyi"]},
    include_package_data=False,
    python_requires=">=3.10",
    install_requires=["numpy"],
    extras_require={"xarray": ["xarray"]},
    cmake_install_dir="python/phistep",
    cmake_args=["-DPHISTEP_PYTHON=ON", f"-DPython_EXECUTABLE={sys.executable}",
                f"-Dpybind11_ROOT={Path(pybind11.__file__).parent}",
                *(f"-DPHISTEP_{part}=OFF" for part in ("NATIVE", "PROGRAM", "INSTALL", "MPI"))],
)
