"""The process that a solve is a guest in: its cores, memory, thread pools, signals and exit.

Everything here runs once a solve, so it costs microseconds: what is dear to find out is found out once.
"""
