"""What differs between systems stays in platform/."""

import re
from pathlib import Path

import pytest

PACKAGE = Path(__file__).resolve().parents[2] / "sparselp"

C_REMARKS = r"/\*.*?\*/|//[^\n]*|(?<!#include )\"(?:\\.|[^\"\\\n])*\"|'(?:\\.|[^'\\\n])'"
PYTHON_REMARKS = r"\"\"\".*?\"\"\"|#[^\n]*|\"(?:\\.|[^\"\\\n])*\"|'(?:\\.|[^'\\\n])*'"

# A long has 32 bits on Windows, and a long double 64 on Apple's processors and 128 on other Arms.
LONG = r"(?<!long )(?<!\.)\blong\b(?! long\b|\()|\b[0-9]+[uU]?[lL]\b|__builtin_(?:clz|ctz|popcount)l\b"
IN_C = (
    rf"{LONG}|\bpthread|<(?:windows|unistd|sched|sys/\w+|\w*intrin|arm_neon)\.h>|\b_mm\d*_|\bposix_memalign"
    r"|\b(?:_WIN32|__linux__|__APPLE__|__GLIBC__|__x86_64__|__aarch64__)\b|__builtin_(?:cpu|ia32)|\btarget(?:_clones)?\("
)
IN_PYTHON = (
    r"(?:import|from) (?:resource|fcntl|termios|pwd|msvcrt)\b|\bsys\.platform|\bos\.name\b"
    r"|\bnp\.(?:longdouble|float128)"
    r"|\bos\.(?:fork|register_at_fork|killpg|setsid|sysconf|sched_\w+|getuid|uname|pread|pwrite|O_DIRECTORY)\b"
    r"|\bsignal\.(?:alarm|setitimer|pthread_\w+|SIG(?!INT|TERM|_)\w+)"
)
RULES = {
    ".c": (C_REMARKS, IN_C),
    ".h": (C_REMARKS, IN_C),
    ".pyx": (PYTHON_REMARKS, f"{LONG}|{IN_PYTHON}"),
    ".pxd": (PYTHON_REMARKS, LONG),
    ".py": (PYTHON_REMARKS, IN_PYTHON),
}


def unportable(text, suffix):
    remarks, pattern = RULES[suffix]
    return re.findall(pattern, re.sub(remarks, " ", text, flags=re.DOTALL))


@pytest.mark.parametrize(
    ("text", "suffix", "found"),
    [
        ("long double sum; long long k; /* a long row */", ".c", ["long"]),
        ("#include <pthread.h>\nx = 1UL << 40;", ".h", ["pthread", "1UL"]),
        ("cdef long k  # long\nself.long(v)", ".pyx", ["long"]),
        ('import fcntl\nos.fork(), monitor.fork(), "os.fork"', ".py", ["import fcntl", "os.fork"]),
    ],
)
def test_the_search_finds_code_and_not_remarks(text, suffix, found):
    assert unportable(text, suffix) == found


@pytest.mark.skipif(not PACKAGE.is_dir(), reason="needs the sources, which a wheel lacks")
def test_nothing_outside_depends_on_the_system():
    paths = [path for path in PACKAGE.rglob("*") if path.suffix in RULES and path.name != "_cython.c"]
    found = {
        path.relative_to(PACKAGE).as_posix(): words
        for path in paths
        if path.relative_to(PACKAGE).parts[0] != "platform"
        and (words := unportable(path.read_text(encoding="utf-8"), path.suffix))
    }
    assert paths and found == {}
