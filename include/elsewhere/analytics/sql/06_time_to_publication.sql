-- The Kaplan–Meier estimate of the share published: computed by the day, and given by the month.

CREATE VIEW time_to_publication AS
WITH daily AS (
    -- A paper that was out before the decision appears on day 0.
    SELECT
        pool,
        greatest(days, 0)::INTEGER AS day,
        count(*)::INTEGER AS leaving,
        count(nullif(published, false))::INTEGER AS published
    FROM members
    JOIN pool_cells USING (cell)
    WHERE rejected AND days IS NOT NULL
    GROUP BY ALL
), risk_sets AS (
    SELECT *, sum(leaving) OVER (PARTITION BY pool ORDER BY day DESC ROWS UNBOUNDED PRECEDING)::BIGINT AS at_risk
    FROM daily
), monthly AS (
    -- The estimate is a product, taken as a sum of logarithms. Decimals, unlike floats, add up the same in any order.
    SELECT
        pool,
        ceil(day / (365.25 / 12))::INTEGER AS month,
        sum(ln(nullif(at_risk - published, 0) / at_risk)::DECIMAL(18, 15)) AS log_staying,
        sum((published / (at_risk * greatest(at_risk - published, 1)))::DECIMAL(18, 17)) AS greenwood,
        bool_or(published = at_risk) AS none_left,
        max(at_risk) AS at_risk,
        sum(leaving - published)::BIGINT AS censored,
        sum(published)::BIGINT AS published
    FROM risk_sets
    GROUP BY ALL
), curves AS (
    SELECT
        pool, month, at_risk, published, censored,
        if(none_left, 0, exp(sum(log_staying) OVER so_far)) AS unpublished,
        sum(greenwood) OVER so_far AS variance
    FROM monthly
    WINDOW so_far AS (PARTITION BY pool ORDER BY month ROWS UNBOUNDED PRECEDING)
), intervals AS (
    -- The log-log form keeps the 95% interval between 0 and 1. At exactly 0 or 1 it has none.
    SELECT
        *,
        CASE WHEN unpublished > 0 AND unpublished < 1 THEN exp(1.959964 * sqrt(variance) / -ln(unpublished)) END
            AS stretch
    FROM curves
)
-- Rounding drops what the logarithms lost, so that a half is 0.5.
SELECT
    journal, cohort, breakdown, segment, month, at_risk, published, censored,
    round(1 - unpublished, 12) AS share_published,
    round(1 - pow(unpublished, 1 / stretch), 12) AS low,
    round(1 - pow(unpublished, stretch), 12) AS high
FROM intervals
JOIN segments USING (pool)
ORDER BY position, month;
