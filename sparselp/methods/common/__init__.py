"""What several of the papers' methods share: an active-set solver, and walks inside and outside the LP."""
