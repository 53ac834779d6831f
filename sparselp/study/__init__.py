"""Many solves, measured."""
