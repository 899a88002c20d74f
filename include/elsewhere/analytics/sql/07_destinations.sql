-- The 50 journals, and the 50 publishers, that took most of each segment's papers.

CREATE VIEW destinations AS
WITH taken AS (
    SELECT pool, unnest([journal_venue, publisher_venue]) AS venue, in_house
    FROM pool_papers
    JOIN paper_venues USING (paper)
), counted AS (
    SELECT pool, venue, count(*)::INTEGER AS papers, count(nullif(in_house, false))::INTEGER AS in_house
    FROM taken
    GROUP BY ALL
), ranked AS (
    SELECT counted.*, row_number() OVER (PARTITION BY pool, kind ORDER BY papers DESC, venue) AS rank
    FROM counted
    JOIN venues USING (venue)
    QUALIFY rank <= 50
)
SELECT journal, cohort, breakdown, segment, kind, rank, destination, papers, in_house, issns, identity AS venue
FROM ranked
JOIN segments USING (pool)
JOIN venues USING (venue)
ORDER BY position, kind, rank;
