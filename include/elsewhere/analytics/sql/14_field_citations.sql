-- Citations against the average for a paper's field, year and type, which is 1. A paper counts once in each segment.

CREATE VIEW field_citations AS
WITH impacts AS (
    SELECT pool, count(*) AS papers, median(fwci) AS median, count(*) FILTER (fwci > 1) AS above_average
    FROM pool_papers
    JOIN (SELECT place AS paper, fwci FROM manuscripts WHERE fwci IS NOT NULL) USING (paper)
    GROUP BY pool
)
SELECT journal, cohort, breakdown, segment, decision, papers, median, above_average
FROM impacts
JOIN segments USING (pool)
ORDER BY position;
