-- Accepted manuscripts have a known destination, so they show how much the matcher finds.
-- One counts once it has been watched for half a year, which is time enough to appear.
-- A paper that was found is searched for no more, so its refreshes count as watching.

CREATE VIEW audit AS
WITH marked AS (
    SELECT
        labelled.journal, cohort, status, decided,
        CASE status WHEN 'published' THEN greatest(watched_to, cited_to) ELSE watched_to END AS followed_to,
        coalesce(status <> 'pending' AND followed_to - clock_start >= 183, false) AS due,
        in_house OR coalesce(ours.folded = theirs.folded AND ours.folded <> '', false) AS at_home
    FROM labelled
    LEFT JOIN folded_names ours ON ours.name = labelled.journal
    LEFT JOIN folded_names theirs ON theirs.name = match_journal
    WHERE decision = 'accepted'
)
SELECT
    journal, cohort,
    count(*) FILTER (due) AS accepted,
    count(*) FILTER (due AND status = 'published' AND at_home) AS found_at_home,
    count(*) FILTER (due AND status = 'published' AND NOT at_home) AS found_elsewhere,
    count(*) FILTER (due AND status = 'review') AS review,
    count(*) FILTER (due AND status IN ('not_found', 'preprint_only')) AS missed,
    count(*) FILTER (NOT due) AS left_out,
    count(*) FILTER (due AND decided IS NULL) AS timed_from_submission
FROM marked
GROUP BY CUBE (journal, cohort)
HAVING accepted > 0
ORDER BY journal NULLS FIRST, cohort NULLS FIRST;
