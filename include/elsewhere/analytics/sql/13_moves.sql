-- Where rejected manuscripts went, beside the journal that rejected them. All the figures are of one kind.
-- It counts manuscripts and not papers, since one paper can move up from one journal and down from another.

CREATE VIEW moves AS
WITH counted AS (
    SELECT
        pool,
        min(figure_kind) AS kind,
        array_to_string(list_sort(list(DISTINCT figure_source) FILTER (moved IS NOT NULL)), '; ') AS source,
        count(moved) AS compared,
        count(*) FILTER (moved = 'up') AS up,
        count(*) FILTER (moved = 'level') AS level,
        count(*) FILTER (moved = 'down') AS down,
        median(journal_figure) FILTER (moved IS NOT NULL) AS median_journal_figure,
        median(match_figure) FILTER (moved IS NOT NULL) AS median_match_figure,
        count(*) - count(moved) AS left_out
    FROM (
        SELECT place, moved, figure_kind, figure_source, journal_figure, match_figure
        FROM manuscripts
        WHERE decision = 'rejected' AND status = 'published' AND EXISTS (FROM manuscripts WHERE moved IS NOT NULL)
    )
    JOIN members USING (place)
    JOIN pool_cells USING (cell)
    GROUP BY pool
    HAVING compared > 0
)
SELECT
    journal, cohort, breakdown, segment, counted.* EXCLUDE (pool),
    up / compared AS share_up, level / compared AS share_level, down / compared AS share_down
FROM counted
JOIN segments USING (pool)
ORDER BY position;
