"""What the methods run on: Newton steps, a factored face, an inside walk, and dual bounds."""
