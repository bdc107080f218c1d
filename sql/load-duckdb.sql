-- SPDX-License-Identifier: Apache-2.0
-- Defines the view `findings` on DuckDB, over findings.jsonl in the working directory.
-- The types are stated because a column of nulls cannot be inferred.
CREATE OR REPLACE TEMPORARY VIEW findings AS
SELECT * FROM read_json('findings.jsonl', format = 'newline_delimited', columns = {
  'schema': 'INTEGER', 'input': 'VARCHAR', 'fingerprint': 'VARCHAR', 'manufacturer': 'VARCHAR',
  'model': 'VARCHAR', 'build_time': 'BIGINT', 'release': 'VARCHAR', 'sdk': 'BIGINT',
  'type': 'VARCHAR', 'cdd': 'VARCHAR', 'rule': 'VARCHAR', 'requirements': 'VARCHAR',
  'verdict': 'VARCHAR', 'partial': 'BOOLEAN', 'observed': 'VARCHAR', 'expected': 'VARCHAR',
  'evidence': 'VARCHAR', 'fix': 'VARCHAR', 'cts': 'VARCHAR', 'waiver': 'VARCHAR',
  'coverage_checked': 'INTEGER', 'coverage_partly_checked': 'INTEGER',
  'coverage_not_checked_yet': 'INTEGER', 'coverage_out_of_reach': 'INTEGER', 'authority': 'VARCHAR'
});
