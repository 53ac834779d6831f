"""The stages that solver.py strings together. Each works on a minimisation and returns an Answer."""
