-- Each segment's ten most cited papers. One that stayed in house, or was retracted, did not get away.

CREATE VIEW got_away AS
WITH top_ten AS (
    SELECT pool, min(standing, 10) AS standings
    FROM pool_papers
    WHERE rejected AND citations > 0 AND NOT in_house AND NOT retracted
    GROUP BY pool
), ranked AS (
    SELECT pool, unnest(standings) AS standing, generate_subscripts(standings, 1) AS rank FROM top_ten
)
SELECT
    segments.journal, segments.cohort, breakdown, segment, rank, manuscript.manuscript_id,
    record.doi, record.match_title, record.match_journal, record.published_on,
    finds.citations, citations_a_year, record.citations_on, manuscript.manuscript_key
FROM ranked
JOIN segments USING (pool)
JOIN finds USING (standing)
JOIN manuscripts manuscript ON manuscript.place = finds.place
JOIN manuscripts record ON record.place = finds.paper
ORDER BY position, rank;
