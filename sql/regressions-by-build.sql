-- SPDX-License-Identifier: Apache-2.0
-- The rules that fail on a build, and failed on no input of the last earlier build of that model
-- on which they were decided. An unknown proves nothing, so it neither starts nor ends a fail.
-- Builds are ordered by ro.build.date.utc, and those without it or without a model are left out.
WITH by_build AS (
  SELECT
    coalesce(manufacturer, '(unknown)') AS manufacturer,
    model,
    fingerprint,
    rule,
    min(build_time) AS build_time,
    count(DISTINCT CASE WHEN verdict = 'fail' THEN input END) AS failing,
    count(DISTINCT input) AS decided
  FROM findings
  WHERE verdict <> 'unknown'
    AND model IS NOT NULL AND fingerprint IS NOT NULL AND build_time IS NOT NULL
  GROUP BY 1, 2, 3, 4
),
steps AS (
  SELECT
    *,
    lag(fingerprint) OVER builds AS previous_fingerprint,
    lag(failing) OVER builds AS previously_failing
  FROM by_build
  WINDOW builds AS (PARTITION BY manufacturer, model, rule ORDER BY build_time, fingerprint)
)
SELECT manufacturer, model, fingerprint, previous_fingerprint, rule, failing, decided
FROM steps
WHERE failing > 0 AND previously_failing = 0
ORDER BY manufacturer, model, build_time, fingerprint, rule;
