-- SPDX-License-Identifier: Apache-2.0
-- For each model, the ten rules that fail on the most inputs, beside the number of inputs on
-- which the rule was decided at all.
WITH by_rule AS (
  SELECT
    coalesce(manufacturer, '(unknown)') AS manufacturer,
    coalesce(model, '(unknown)') AS model,
    rule,
    count(DISTINCT CASE WHEN verdict = 'fail' THEN input END) AS failing,
    count(DISTINCT CASE WHEN verdict <> 'unknown' THEN input END) AS decided
  FROM findings
  GROUP BY 1, 2, 3
),
ranked AS (
  SELECT *, row_number() OVER (PARTITION BY manufacturer, model ORDER BY failing DESC, rule) AS place
  FROM by_rule
  WHERE failing > 0
)
SELECT manufacturer, model, place, rule, failing, decided
FROM ranked
WHERE place <= 10
ORDER BY manufacturer, model, place;
