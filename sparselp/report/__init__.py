"""HTML pages and plots, for one solve and for a study. A study hands its pages plain data."""
