-- When a mark began to hold, and the marks that have ended, so that the past can be asked for. An older mark counts
-- from the upgrade.
ALTER TABLE variances ADD COLUMN since timestamptz NOT NULL DEFAULT now();

CREATE TABLE former_variances (
  version_id bigint NOT NULL,
  mark bytea NOT NULL,
  since timestamptz NOT NULL,
  until timestamptz NOT NULL
);
CREATE INDEX ON former_variances (version_id);
