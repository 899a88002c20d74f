-- A paper is a DOI. Several manuscripts can lead to one paper, as when two of your journals rejected it.

-- Each published manuscript, with the newest record of its paper. `paper` is the place of that record.
CREATE TABLE finds AS
WITH records AS NOT MATERIALIZED (
    SELECT *, (cited_to - appeared) / 365.25 AS years_out FROM manuscripts WHERE status = 'published'
), repeated AS (
    SELECT decision, doi FROM records GROUP BY ALL HAVING count(*) > 1
), newest_of_repeated AS (
    SELECT DISTINCT ON (decision, doi)
        decision, doi, place, citations, years_out,
        bool_or(retracted) OVER (PARTITION BY decision, doi) AS retracted
    FROM records
    SEMI JOIN repeated USING (decision, doi)
    ORDER BY cited_to DESC, citations DESC, appeared, published_on, match_issns, match_journal, match_publisher,
        match_title
), updated AS (
    SELECT
        own.place, doi, clock_start, manuscript_id, journal, manuscript_key,
        newest.place IS NOT NULL AS shared,
        if(shared, newest.place, own.place) AS paper,
        if(shared, newest.citations, own.citations) AS citations,
        if(shared, newest.years_out, own.years_out) AS years_out,
        if(shared, newest.retracted, own.retracted) AS retracted
    FROM records own
    LEFT JOIN newest_of_repeated newest USING (decision, doi)
)
SELECT
    -- The most cited paper comes first, and of a paper's manuscripts the one that was rejected first.
    row_number() OVER (
        ORDER BY citations DESC, doi, clock_start, manuscript_id, journal, manuscript_key
    )::INTEGER AS standing,
    place, paper, shared, retracted, citations, cell, rejected, in_house,
    CASE WHEN years_out >= 1 THEN citations / years_out END AS citations_a_year
FROM updated
JOIN members USING (place);

-- Each paper once in each of its pools. It is in house there if it is so for any of its manuscripts there.
-- Only the few shared papers are grouped, which saves most of the time and memory.
CREATE TABLE shared_papers AS
SELECT
    pool, paper, rejected, retracted, citations, citations_a_year,
    min(standing) AS standing,
    bool_or(in_house) AS in_house
FROM finds
JOIN pool_cells USING (cell)
WHERE shared
GROUP BY ALL;

CREATE VIEW pool_papers AS
FROM shared_papers
UNION ALL
SELECT pool, paper, rejected, retracted, citations, citations_a_year, standing, in_house
FROM finds
JOIN pool_cells USING (cell)
WHERE NOT shared;
