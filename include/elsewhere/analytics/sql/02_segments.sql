-- A manuscript counts in many segments: its journal or all, its cohort or all, and each of the breakdowns.
--
-- Manuscripts that agree in all of those form a cell, and the cells of a segment form its pool. Segments often have
-- the same pool, as when there is one journal, or an editor works for only one, and each pool is counted once.
-- So a statistic joins its rows to `pool_cells`, groups them by `pool`, and takes the names from `segments`.

CREATE VIEW labelled AS
SELECT * REPLACE (
    coalesce(journal, 'unknown') AS journal,
    coalesce(stage, 'unknown') AS stage,
    coalesce(article_type, 'unknown') AS article_type,
    coalesce(editor, 'unknown') AS editor,
    coalesce(country, 'unknown') AS country
)
FROM manuscripts;

CREATE TABLE cells AS
SELECT row_number() OVER (ORDER BY decision, journal, cohort, stage, article_type, editor, country)::INTEGER AS cell, *
FROM (SELECT DISTINCT decision, journal, cohort, stage, article_type, editor, country FROM labelled);

CREATE TABLE segments AS
WITH memberships AS (
    SELECT
        cell, decision,
        CASE WHEN by_journal THEN journal END AS journal,
        CASE WHEN by_cohort THEN cohort END AS cohort,
        unnest(['all', 'stage', 'article_type', 'editor', 'country']) AS breakdown,
        unnest(['all', stage, article_type, editor, country]) AS segment
    FROM cells, (VALUES (false, false), (false, true), (true, false), (true, true)) AS levels (by_journal, by_cohort)
), grouped AS (
    SELECT decision, journal, cohort, breakdown, segment, list_sort(list(cell)) AS cells
    FROM memberships
    WHERE breakdown <> 'country' OR EXISTS (FROM cells WHERE country <> 'unknown')
    GROUP BY ALL
)
SELECT
    row_number() OVER (
        ORDER BY decision DESC, journal NULLS FIRST, cohort NULLS FIRST, breakdown, segment
    )::INTEGER AS position,
    dense_rank() OVER (ORDER BY cells)::INTEGER AS pool,
    *
FROM grouped;

CREATE TABLE pool_cells AS
SELECT pool, unnest(cells) AS cell FROM (SELECT DISTINCT pool, cells FROM segments);

-- What is counted of each manuscript.
CREATE TABLE members AS
SELECT
    place, cell, status, in_house, flagged,
    decision = 'rejected' AS rejected,
    status = 'published' AS published,
    decided IS NULL AS from_submission,
    -- Until it appeared, or else for as long as it was watched. Null if either day is unknown.
    -- One that is pending after a failed search was still watched up to the last search that succeeded.
    CASE
        WHEN status = 'published' THEN appeared
        WHEN status <> 'pending' OR watched_until IS NOT NULL THEN watched_to
    END - clock_start AS days
FROM labelled
JOIN cells USING (decision, journal, cohort, stage, article_type, editor, country);
