"""Holds the steps of the main job: plan what is due, search, score, and publish the outcomes.

The same steps serve a look-up, in an area of the home of its own. Its "manuscripts" are references: bare titles.
Here, to refresh a paper is to fetch its record again.
"""
