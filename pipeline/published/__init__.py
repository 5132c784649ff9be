"""The staged method of Delle Donne, Di Tomaso and Durán (Waste Management & Research 39(2), 2021).

It works on the same streets, blocks and rules as the joint method, so that only the method differs.
Importing `stages` or `partition` loads Pyomo.
"""
