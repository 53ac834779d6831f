"""The catalogue of public test problems, and its download."""
