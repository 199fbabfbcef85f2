"""The questions about a graph's cliques, put to a chosen engine.

The paper has three. Is there a clique of size k? Which is the largest? What are all the maximal
ones? With weights there is a fourth: which is the heaviest?
"""
