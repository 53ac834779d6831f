"""Limits on input files. They stop a small archive that unpacks to something vast."""

MAX_LINE = 2**20  # bytes
MAX_SIZE = 2**33  # bytes, unpacked
MAX_ENTRIES = 2**31 - 1  # rows, columns and nonzeros together, since indices have 32 bits

ALWAYS_READ = 2**27  # bytes. Python with its libraries takes as much, so no budget refuses a smaller model


def least_memory(rows: int, columns: int, nonzeros: int, name_bytes: int, decimal_bytes: int) -> int:
    """Bytes to read and solve a model: a little under the peaks measured on LPs that presolve finishes."""
    return 320 * rows + 200 * columns + 32 * nonzeros + 2 * name_bytes + 8 * decimal_bytes
