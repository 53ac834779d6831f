"""What an answer means: tables, ranging, parametric analysis, priorities, and why there is no optimum."""
