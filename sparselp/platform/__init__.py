"""What differs between systems: threads, processes, memory, locks, the console, signals and SIMD.

Everything here runs once a solve, so it costs microseconds: what is slow to find out is found out once.
"""
