-- What lies behind a version's indicator `variance`, as the change service gave it. Each mark is a VarianceMark.
CREATE TABLE variances (
  version_id bigint NOT NULL,
  mark bytea NOT NULL
);
CREATE INDEX ON variances (version_id);
