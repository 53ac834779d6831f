"""From a near-optimal point to an optimal vertex: purify and push (`to_vertex`), then pivot (`polish`)."""

from sparselp.crossover.simplex import Polished, polish
from sparselp.crossover.vertex import Vertex, to_vertex

__all__ = ["Polished", "Vertex", "polish", "to_vertex"]
