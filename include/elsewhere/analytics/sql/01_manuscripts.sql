-- Rejected and accepted manuscripts together, with the days and marks that the statistics go by.
-- `place` only tells rows apart. No order may depend on it, or the results would depend on the order of the input.

CREATE VIEW manuscripts AS
SELECT
    *,
    coalesce(decided, submitted) AS clock_start,
    coalesce(year(clock_start)::VARCHAR, 'unknown') AS cohort,
    -- Nothing happens after today. least() skips a null, so CASE keeps an unknown day unknown.
    CASE WHEN appeared_about IS NOT NULL THEN least(appeared_about, getvariable('today')) END AS appeared,
    CASE WHEN coalesce(watched_until, last_searched) IS NOT NULL
        THEN least(coalesce(watched_until, last_searched), getvariable('today'))
    END AS watched_to,
    least(coalesce(citations_on, watched_until, last_searched), getvariable('today')) AS cited_to,
    coalesce(contains(flags, 'in_house'), false) AS in_house,
    coalesce(contains(flags, 'retracted'), false) AS retracted,
    coalesce(flags, '') NOT IN ('', 'in_house') AS flagged
FROM (
    SELECT 'rejected' AS decision, row_number() OVER () AS place, * FROM outcomes
    UNION ALL
    SELECT 'accepted', -row_number() OVER (), * FROM accepted_outcomes
);
