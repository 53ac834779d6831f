"""Compiles every `.pyx` file of the package.

A module names its C sources in a `# distutils: sources = ...` line, and its headers in `depends`.
SPARSELP_BUILD=word rebuilds only the modules whose path contains that word.
"""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

FLAGS = ["/O2"] if os.name == "nt" else ["-O3", "-g0", "-fno-math-errno", "-pthread"]
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "initializedcheck": False,
    "auto_pickle": False,
}

extensions = [
    Extension(
        ".".join(path.with_suffix("").parts),
        [str(path)],
        include_dirs=[str(path.parent), "."],
        extra_compile_args=FLAGS,
    )
    for path in sorted(Path("sparselp").rglob("*.pyx"))
    if os.environ.get("SPARSELP_BUILD", "") in path.as_posix()
]

setup(
    ext_modules=cythonize(extensions, build_dir="build/cython", compiler_directives=DIRECTIVES),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
