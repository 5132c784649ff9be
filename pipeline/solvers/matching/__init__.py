"""Hidden Markov models that follow noisy positions along a directed graph."""
