"""Builds the C++ core as one abi3 extension. It finds Python's functions at run time, and needs no headers."""

import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_py import build_py

FOLDERS = ["core", "os", "transport", "python", "extension"]
MSVC = ["/std:c++20", "/EHsc", "/utf-8", "/DNOMINMAX"]
UNIX = ["-std=c++20", "-O2", "-g0", "-fvisibility=hidden"]
MACOS = ["-mmacosx-version-min=13.3"]


def files(suffix: str) -> list[str]:
    return sorted(path.as_posix() for folder in FOLDERS for path in Path("native", folder).rglob(f"*{suffix}"))


class BuildWithHeaders(build_py):
    """Puts the public headers where pmc.get_include() finds them."""

    def run(self) -> None:
        super().run()
        self.copy_tree("native/include", str(Path(self.build_lib, "pmc", "include")))


setup(
    cmdclass={"build_py": BuildWithHeaders},
    ext_modules=[
        Extension(
            "pmc._extension",
            files(".cc"),
            depends=files(".h"),
            include_dirs=["native"],
            extra_compile_args={"win32": MSVC, "darwin": UNIX + MACOS}.get(sys.platform, UNIX),
            language="c++",
            py_limited_api=True,
        )
    ],
    # Apart from the addon's own build folder.
    options={"bdist_wheel": {"py_limited_api": "cp311"}, "build": {"build_base": ".cache/python-build"}},
)
