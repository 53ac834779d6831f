"""Compiles every `.pyx` file of the package, and the C in its `native` folders.

Each C file is compiled once, into a static archive for its folder. A module links the archives of the
folders whose headers it includes, so no list of sources is kept. The compiler must be GCC or Clang, on
Windows with mingw-w64, and CC names it.

SPARSELP_BUILD=word rebuilds only the modules whose path contains that word; "none" builds nothing.
SPARSELP_CFLAGS adds compiler flags, which override those below.
"""

import os
import re
import shlex
import shutil
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

WINDOWS = sysconfig.get_platform().startswith("win")  # of the target: _PYTHON_HOST_PLATFORM may name another

FLAGS = ["-O3", "-g0", "-fno-math-errno", "-fvisibility=hidden"]
FLAGS += ["-fno-wrapv", "-fstrict-overflow"]  # Python's own flags let an int wrap, which spoils vector loops
# A product is rounded unless the source says fma or multiply_add. Compilers differ in what they would fuse,
# and the error-free sums are wrong if they do.
FLAGS += ["-ffp-contract=off"]
FLAGS += ["-DMS_WIN64", "-DNDEBUG"] if WINDOWS else ["-pthread"]
FLAGS += os.environ.get("SPARSELP_CFLAGS", "").split()
FOLDER_FLAGS = {
    "barrier": ["-fopenmp-simd", "-fno-trapping-math"],
    "linalg": ["-fopenmp-simd"],
}
LINK_FLAGS = ["-static"] if WINDOWS else ["-pthread"]  # on Windows, no DLL of the compiler is then needed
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
INCLUDE = re.compile(r'^\s*(?:#\s*include|cdef extern from) "([^"]+)"', re.MULTILINE)
CIMPORT = re.compile(r"^from (sparselp[\w.]+) cimport", re.MULTILINE)


def flags(source):
    return FLAGS + FOLDER_FLAGS.get(source.parts[1], [])


@cache
def headers(source):
    """The package's .h and .pxd files that the source reads, directly or not."""
    text = source.read_text(encoding="utf-8")
    names = INCLUDE.findall(text) + [name.replace(".", "/") + ".pxd" for name in CIMPORT.findall(text)]
    names += [source.stem + ".pxd"] * (source.suffix == ".pyx")
    paths = [Path(name) if name.startswith("sparselp/") else source.parent / name for name in names]
    direct = {Path(os.path.normpath(path)) for path in paths if path.exists()}
    return direct.union(*map(headers, direct))


def c_files(folder):
    return sorted(folder.glob("*.c")) if "native" in folder.parts else []


def folders_used(source):
    return {header.parent for header in headers(source) if c_files(header.parent)}


def link_order(module):
    """The folders of C that a module needs, each before those that it calls."""
    calls, waiting = {}, folders_used(module)
    while waiting:
        folder = waiting.pop()
        calls[folder] = sorted(set().union(*map(folders_used, c_files(folder))) - {folder})
        waiting |= set(calls[folder]) - set(calls)
    return list(TopologicalSorter(dict(sorted(calls.items()))).static_order())[::-1]


def is_stale(target, sources):
    return not target.exists() or any(path.stat().st_mtime > target.stat().st_mtime for path in sources)


class BuildWithArchives(build_ext):
    def build_extensions(self):
        needs = {name: link_order(module) for name, module in MODULES.items()}
        folders = sorted(set().union(*needs.values()))
        sources = [source for folder in folders for source in c_files(folder)]
        with ThreadPoolExecutor(os.cpu_count()) as threads:
            objects = dict(zip(sources, threads.map(self.compile_object, sources), strict=True))
        archives = {folder: self.archive(folder, objects) for folder in folders}
        for extension in self.extensions:
            if extension.name in MODULES:
                extension.extra_objects = [archives[folder] for folder in needs[extension.name]]
                extension.depends += extension.extra_objects + [*map(str, headers(MODULES[extension.name]))]
        super().build_extensions()

    def compile_object(self, source):
        target = Path(*self.compiler.object_filenames([str(source)], output_dir=self.build_temp))
        if self.force or is_stale(target, [source, Path("setup.py"), *headers(source)]):
            target.parent.mkdir(parents=True, exist_ok=True)
            self.compiler.compile(
                [str(source)],
                self.build_temp,
                include_dirs=["."],
                debug=self.debug,
                extra_postargs=flags(source),
            )
        return target

    def archive(self, folder, objects):
        name, members = "_".join(folder.parts), [objects[source] for source in c_files(folder)]
        target = Path(self.compiler.library_filename(name, output_dir=self.build_temp))
        if is_stale(target, [folder, *members]):  # the folder changes when a file leaves it
            target.unlink(missing_ok=True)
            self.compiler.create_static_lib([*map(str, members)], name, self.build_temp)
        return str(target)


class BuildForWindows(BuildWithArchives):
    """With mingw-w64, on Windows or elsewhere. Microsoft's compiler has no vector types."""

    def run(self):
        if self.extensions and not shutil.which(shlex.split(os.environ.get("CC", "gcc"))[0]):
            sys.exit("sparselp needs GCC or Clang for mingw-w64, on the PATH or in CC; see docs/install.md")
        self.compiler = "mingw32"
        super().run()

    def build_extensions(self):
        self.compiler.compiler_so = [*shlex.split(self.compiler.cc), "-Wall"]
        if "clang" not in self.compiler.cc:  # GCC spills AVX registers to a stack that is not aligned for it
            self.compiler.compiler_so.append("-Wa,-muse-unaligned-vector-move")
        self.compiler.dll_libraries = []  # the compiler adds its own C library
        super().build_extensions()

    def get_libraries(self, extension):
        return [f"python3{sys.version_info.minor}"]


MODULES = {
    ".".join(path.with_suffix("").parts): path
    for path in sorted(Path("sparselp").rglob("*.pyx"))
    if os.environ.get("SPARSELP_BUILD", "") in path.as_posix()
}
extensions = [
    Extension(
        name, [str(path)], [str(path.parent), "."], extra_compile_args=flags(path), extra_link_args=LINK_FLAGS
    )
    for name, path in MODULES.items()
]
if extensions:
    extensions.append(
        Extension(SHARED, ["sparselp/_cython.c"], extra_compile_args=FLAGS, extra_link_args=LINK_FLAGS)
    )
extensions = cythonize(
    extensions, build_dir="build/cython", compiler_directives=DIRECTIVES, shared_utility_qualified_name=SHARED
)
for copy in Path("build/cython").rglob("*.h"):  # Cython copies a header there without those that it includes
    copy.unlink()

setup(
    ext_modules=extensions,
    cmdclass={"build_ext": BuildForWindows if WINDOWS else BuildWithArchives},
    options={"build_ext": {"parallel": os.cpu_count()}},
)
