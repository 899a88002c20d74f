"""Holds every finding that can accuse an author, and its proof.

A finding is a short chain of links, each of which an editor could check. It raises a flag only if every link is proven.
That no excuse is known proves nothing.
"""
