"""A seeded simulation of a publisher's editorial life, which asks whether Elsewhere accuses the innocent.

It follows how journals work, and imports nothing from the product. Every title, name and DOI is made up.

- `truth` says who had each paper when, and what the offices wrote down.
- `titles` and `people` invent papers, and `world` holds the steps of which stories are made.
- `innocent` and `guilty` tell the stories, each with its share, and `cast` deals them out.
- `offices` and `crossref` write what the exports and the public records show of them.
- `trial` runs the command on those files, and `figures` counts what it said.
"""
