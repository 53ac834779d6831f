"""The way from a minimisation to a checked answer. attempts.py lists it, top to bottom."""
