"""From a near-optimal point to a vertex: identify the optimal face, push to a basis, and clean up."""

from sparselp.crossover.vertex import Vertex, to_vertex

__all__ = ["Vertex", "to_vertex"]
