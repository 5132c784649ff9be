"""The published method's integer models, in Pyomo. Importing any module here loads Pyomo."""
