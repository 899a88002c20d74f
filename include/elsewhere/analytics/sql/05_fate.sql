-- How many rejected manuscripts have each status, and how many of them the other tables leave out.

CREATE VIEW fate AS
WITH by_cell AS (
    SELECT
        cell,
        count(*) AS manuscripts,
        count(*) FILTER (published) AS published,
        count(*) FILTER (status = 'review') AS review,
        count(*) FILTER (status = 'preprint_only') AS preprint_only,
        count(*) FILTER (status = 'not_found') AS not_found,
        count(*) FILTER (status = 'pending') AS pending,
        count(*) FILTER (published AND in_house) AS in_house,
        count(*) FILTER (published AND NOT in_house) AS lost,
        count(*) FILTER (flagged) AS flagged,
        count(*) FILTER (status <> 'pending') AS searched,
        count(*) FILTER (status <> 'pending' AND days IS NULL) AS untimed,
        count(*) FILTER (status = 'pending' AND days IS NULL) AS unwatched,
        count(*) FILTER (days IS NOT NULL AND from_submission) AS timed_from_submission
    FROM members
    WHERE rejected
    GROUP BY cell
), manuscript_counts AS (
    SELECT pool, sum(COLUMNS(* EXCLUDE (pool, cell)))::BIGINT
    FROM by_cell
    JOIN pool_cells USING (cell)
    GROUP BY pool
), paper_counts AS (
    SELECT
        pool,
        count(*) AS papers,
        count(*) - count(citations_a_year) AS papers_unrated,
        sum(in_house::INTEGER)::BIGINT AS papers_in_house,
        sum((retracted AND NOT in_house)::INTEGER)::BIGINT AS papers_retracted
    FROM pool_papers
    GROUP BY pool
)
SELECT
    journal, cohort, breakdown, segment,
    manuscript_counts.* EXCLUDE (pool),
    published / nullif(searched, 0) AS share_found,
    (published + review) / nullif(searched, 0) AS share_with_review,
    coalesce(COLUMNS('^papers'), 0)
FROM manuscript_counts
JOIN segments USING (pool)
LEFT JOIN paper_counts USING (pool)
ORDER BY position;
