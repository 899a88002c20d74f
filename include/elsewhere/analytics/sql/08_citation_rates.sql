-- Citations a year, for papers that had been out a year or more on the day of their count.

CREATE VIEW citation_rates AS
WITH rates AS (
    SELECT
        pool,
        count(citations_a_year) AS papers,
        median(citations_a_year) AS median,
        -- Whole billionths add up to the same in any order, which floating-point numbers do not.
        avg((citations_a_year * 1e9)::BIGINT) / 1e9 AS mean,
        count(*) - count(citations_a_year) AS left_out
    FROM pool_papers
    GROUP BY pool
)
SELECT journal, cohort, breakdown, segment, decision, papers, median, mean, left_out
FROM rates
JOIN segments USING (pool)
WHERE papers > 0
ORDER BY position;
