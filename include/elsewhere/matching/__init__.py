"""Decides which published work, if any, is a manuscript. Nothing here touches the network or a home.

A manuscript's search results go through four steps:

1. `shortlist` drops the results that could not be the manuscript.
2. `features` compares the manuscript with each of the rest, by title, authors, dates and abstract.
3. `model` turns each candidate's features into a probability.
4. `decision` chooses a status and gives the reason, by rules that can overrule the probability.
"""
