-- Where each published manuscript is counted, so that a page can list the manuscripts behind a figure.

CREATE VIEW places AS
SELECT manuscript_key, journals.identity AS journal_venue, publishers.identity AS publisher_venue, citations_a_year
FROM finds
JOIN (SELECT place, manuscript_key FROM manuscripts) USING (place)
LEFT JOIN paper_venues USING (paper)
LEFT JOIN venues journals ON journals.venue = paper_venues.journal_venue
LEFT JOIN venues publishers ON publishers.venue = paper_venues.publisher_venue
ORDER BY ALL;
