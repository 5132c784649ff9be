"""The staged method of Delle Donne, Di Tomaso and Durán (Waste Management & Research 39(2), 2021).

It runs on Sweepplan's streets, blocks and solvers, so that only the method differs.
"""

PARTITION_SECONDS = 300
"""Long enough for an optimum on the benchmark zones, so that their figures repeat."""
