"""What every part shares: the model, results, options, errors, tolerances, and the count of work."""
