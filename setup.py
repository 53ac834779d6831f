"""Compiles every `.pyx` file of the package.

A module names its C sources in a `# distutils: sources = ...` line, and its headers in `depends`.
SPARSELP_BUILD=word rebuilds only the modules whose path contains that word; "none" builds nothing.
"""

import copy
import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

FLAGS = ["-O3", "-g0", "-fno-math-errno", "-fvisibility=hidden", "-pthread"]
FLAGS += ["-fno-wrapv", "-fstrict-overflow"]  # Python's own flags let an int wrap, which spoils vector loops
FLAGS = ["/O2"] if os.name == "nt" else FLAGS
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "initializedcheck": False,
    "auto_pickle": False,
}
# Cython's support for memoryviews, which is most of a module's code, is compiled once, into this one.
SHARED = "sparselp._cython"


class BuildApart(build_ext):
    """Modules compile in parallel and some share C files, so each needs its own folder for objects."""

    def build_extension(self, extension):
        command = copy.copy(self)
        command.build_temp = os.path.join(self.build_temp, extension.name)
        build_ext.build_extension(command, extension)


wanted = os.environ.get("SPARSELP_BUILD", "")
extensions = [
    Extension(
        ".".join(path.with_suffix("").parts),
        [str(path)],
        include_dirs=[str(path.parent), "."],
        extra_compile_args=FLAGS,
    )
    for path in sorted(Path("sparselp").rglob("*.pyx"))
    if wanted in path.as_posix()
]
if extensions:
    extensions.append(Extension(SHARED, ["sparselp/_cython.c"], extra_compile_args=FLAGS))

setup(
    ext_modules=cythonize(
        extensions,
        build_dir="build/cython",
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED,
    ),
    cmdclass={"build_ext": BuildApart},
    options={"build_ext": {"parallel": os.cpu_count()}},
)
