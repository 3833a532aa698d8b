-- Who changed ranges, why, and under which notice or promotion request (a master's id). Release 0.1.0 leaves them null.
-- A row whose ranges were cleared ends as it starts, and so never holds.
ALTER TABLE effectivities ADD author text, ADD reason text, ADD change_id bigint,
  ADD position bigint GENERATED ALWAYS AS IDENTITY;

-- The view versions that were made without their upstream's ranges.
CREATE TABLE declined_ranges (version_id bigint PRIMARY KEY REFERENCES versions);
