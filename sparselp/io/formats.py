"""A model file in any format: read by its content, written by its name."""

from sparselp.io.mps_reader import read_mps as read
from sparselp.io.mps_writer import write_mps as write

__all__ = ["read", "write"]
