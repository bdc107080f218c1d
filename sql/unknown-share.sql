-- SPDX-License-Identifier: Apache-2.0
-- For each model, the share of applicable findings that the evidence left undecided.
WITH by_model AS (
  SELECT
    coalesce(manufacturer, '(unknown)') AS manufacturer,
    coalesce(model, '(unknown)') AS model,
    count(DISTINCT input) AS inputs,
    count(*) AS applicable,
    count(CASE WHEN verdict = 'unknown' THEN 1 END) AS unknowns
  FROM findings
  WHERE verdict <> 'not_applicable'
  GROUP BY 1, 2
)
SELECT
  manufacturer, model, inputs, applicable, unknowns,
  -- Rounded in whole tenths, because DuckDB divides in binary and Spark in decimal.
  CAST(floor((2000 * unknowns + applicable) / (2 * applicable)) / 10 AS DECIMAL(4, 1)) AS percent_unknown
FROM by_model
ORDER BY percent_unknown DESC, manufacturer, model;
