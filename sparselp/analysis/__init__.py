"""What an answer means: tables by name, ranging, and the explanation of a model with no optimum."""
