"""The simplex method: our own in dual.py and native/, and the one adapter to HiGHS in highs.py."""
