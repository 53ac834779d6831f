"""Presolve, scaling and the equality form. Each step knows its own undo."""
