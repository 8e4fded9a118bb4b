"""Builds the native part of the Python package with CMake.

RPN_BUILD_DIR names an existing build, configured with RPN_BUILD_PYTHON, to take it from.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).parent.resolve()


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def run(self) -> None:
        build: str = os.environ.get("RPN_BUILD_DIR", self.build_temp)
        if "RPN_BUILD_DIR" not in os.environ:
            subprocess.run(["cmake", "-S", ROOT, "-B", build, "-G", "Ninja",
                            "-DRPN_BUILD_PYTHON=ON", f"-DPython_EXECUTABLE={sys.executable}"],
                           check=True)
            subprocess.run(["cmake", "--build", build, "--target", "_core"], check=True)
        package = Path(self.get_ext_fullpath("rpnjit._core")).parent.resolve()
        subprocess.run(["cmake", "--install", build, "--component", "wheel", "--prefix", package],
                       check=True)


setup(version=re.findall(r"project\(RPN VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
      ext_modules=[Extension("rpnjit._core", [])], cmdclass={"build_ext": BuildWithCMake},
      options={"build": {"build_base": "build-wheel"}})
