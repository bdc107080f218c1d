-- SPDX-License-Identifier: Apache-2.0
-- Defines the view `findings` on Spark, over findings.jsonl in the working directory.
-- FAILFAST refuses a damaged line, which Spark would otherwise read as a row of nulls.
CREATE OR REPLACE TEMPORARY VIEW findings (
  `schema` INT, input STRING, fingerprint STRING, manufacturer STRING,
  model STRING, build_time BIGINT, release STRING, sdk BIGINT,
  type STRING, cdd STRING, rule STRING, requirements STRING,
  verdict STRING, partial BOOLEAN, observed STRING, expected STRING,
  evidence STRING, fix STRING, cts STRING, waiver STRING,
  coverage_checked INT, coverage_partly_checked INT,
  coverage_not_checked_yet INT, coverage_out_of_reach INT, authority STRING
) USING json OPTIONS (path 'findings.jsonl', mode 'FAILFAST');
