-- Which journal and which publisher each rejected paper went to, however its record spells them.

CREATE TABLE paper_records AS
SELECT
    paper,
    coalesce(match_journal, '') AS journal,
    coalesce(upper(match_issns), '') AS issns,
    coalesce(match_publisher, '') AS publisher
FROM finds
JOIN manuscripts USING (place)
WHERE rejected AND place = paper;

-- Records that share any ISSN are one journal, also by way of a third record. Its lowest ISSN stands for it.
-- A record without an ISSN goes by its folded name, to the journal that has most papers under that name.
CREATE TABLE journal_spellings AS
WITH RECURSIVE spellings AS MATERIALIZED (
    SELECT
        journal, issns, papers,
        regexp_extract_all(replace(issns, '-', ''), '\S+') AS issn_list,
        coalesce(nullif(folded, ''), journal) AS folded
    FROM (SELECT journal, issns, count(*) AS papers FROM paper_records GROUP BY ALL)
    LEFT JOIN folded_names ON name = journal
), listed_together AS MATERIALIZED (
    SELECT DISTINCT issn, unnest(issn_list) AS other
    FROM (SELECT unnest(issn_list) AS issn, issn_list FROM spellings)
), reached (issn, lower_issn) AS (
    SELECT issn, issn FROM listed_together
    UNION
    SELECT other, lower_issn FROM reached JOIN listed_together USING (issn) WHERE lower_issn < other
), by_issn AS MATERIALIZED (
    SELECT spellings.*, lowest_issn
    FROM spellings
    LEFT JOIN (SELECT issn, min(lower_issn) AS lowest_issn FROM reached GROUP BY issn) ON issn = issn_list[1]
), by_name AS (
    SELECT folded, first(lowest_issn ORDER BY papers DESC, lowest_issn) AS namesake
    FROM (SELECT folded, lowest_issn, sum(papers) AS papers FROM by_issn GROUP BY ALL)
    WHERE lowest_issn IS NOT NULL AND folded <> ''
    GROUP BY folded
)
SELECT journal, issns, papers, coalesce('issn ' || coalesce(lowest_issn, namesake), 'name ' || folded) AS identity
FROM by_issn
LEFT JOIN by_name USING (folded);

CREATE TABLE publisher_spellings AS
SELECT publisher, papers, coalesce(nullif(folded, ''), publisher) AS identity
FROM (SELECT publisher, count(*) AS papers FROM paper_records GROUP BY ALL)
LEFT JOIN folded_names ON name = publisher;

-- Each is shown under its commonest spelling, and numbered in the order that breaks ties between destinations.
CREATE TABLE venues AS
WITH spellings AS (
    SELECT 'journal' AS kind, identity, journal AS name, sum(papers) AS papers, string_agg(issns, ' ') AS issns
    FROM journal_spellings
    GROUP BY ALL
    UNION ALL
    SELECT 'publisher', identity, publisher, papers, '' FROM publisher_spellings
), named AS (
    SELECT
        kind, identity,
        first(name ORDER BY papers DESC, name) FILTER (name <> '') AS name,
        list_sort(list_distinct(regexp_extract_all(string_agg(issns, ' '), '\S+'))) AS issn_list
    FROM spellings
    GROUP BY kind, identity
)
SELECT
    row_number() OVER (ORDER BY kind, name, identity)::INTEGER AS venue,
    kind::ENUM ('journal', 'publisher') AS kind,
    identity,
    coalesce(name, issn_list[1], 'unknown') AS destination,
    nullif(array_to_string(issn_list, ' '), '') AS issns
FROM named;

CREATE TABLE paper_venues AS
SELECT paper, journals.venue AS journal_venue, publishers.venue AS publisher_venue
FROM paper_records
JOIN journal_spellings USING (journal, issns)
JOIN publisher_spellings USING (publisher)
JOIN venues journals ON journals.kind = 'journal' AND journals.identity = journal_spellings.identity
JOIN venues publishers ON publishers.kind = 'publisher' AND publishers.identity = publisher_spellings.identity;
