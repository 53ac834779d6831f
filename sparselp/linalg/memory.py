"""The bytes that the Newton system and its factor take, counted from the arrays in native/."""

from sparselp.linalg.constants import BYTES_PER_ENTRY


def system_bytes(shape: tuple[int, int], nonzeros: int, nodes: int, edges: int, entries: float) -> float:
    return 60 * nonzeros + 40 * shape[1] + 180 * nodes + 30 * edges + BYTES_PER_ENTRY * entries


def rough_bytes(shape: tuple[int, int], nonzeros: int, entries: float) -> float:
    """Before a form is chosen."""
    return system_bytes(shape, nonzeros, shape[0], nonzeros, entries)
