-- Every flagged rejection, with the dates that show it.

CREATE VIEW integrity AS
SELECT
    manuscript_id, journal, title, flags, submitted, decided, published_on, doi, match_journal, reason,
    coalesce(starts_with(reason, 'accepted by a person'), false) AS confirmed,
    cohort, manuscript_key, received_on
FROM manuscripts
WHERE decision = 'rejected' AND flagged
ORDER BY ALL;
