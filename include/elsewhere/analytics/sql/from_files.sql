-- For an analyst: what the other files read, made from a home's published tables. Elsewhere does not run this one.
-- Start DuckDB in the home's tables/ folder, and run this file and then the numbered ones in their order.

SET VARIABLE today = current_date;

CREATE VIEW outcomes AS FROM 'outcomes.parquet';
CREATE VIEW accepted_outcomes AS FROM 'accepted_outcomes.parquet';

-- Close to Elsewhere's own folding, which also removes markup and knows more letters.
CREATE TABLE folded_names AS
SELECT name, regexp_replace(replace(lower(strip_accents(name)), '&', 'and'), '^the\s+|[^\pL\pN]+', '', 'g') AS folded
FROM (
    SELECT DISTINCT unnest([journal, match_journal, match_publisher]) AS name
    FROM (FROM outcomes UNION ALL FROM accepted_outcomes)
)
WHERE name IS NOT NULL;
