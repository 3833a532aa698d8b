-- The versions that a notice releases, each with the effectivity stamps that then become actual.
CREATE TABLE results (
  notice_id bigint,
  version_id bigint,
  planned bytea NOT NULL,
  PRIMARY KEY (notice_id, version_id)
);
CREATE INDEX ON results (version_id);

-- The iterations that went to review. They count only while the notice's stamp names the phase.
CREATE TABLE submissions (
  phase text,
  version_id bigint,
  iteration_id bigint NOT NULL,
  PRIMARY KEY (phase, version_id)
);

-- Why a notice came back from review. It counts only while the notice's stamp names the phase.
CREATE TABLE reworks (
  phase text PRIMARY KEY,
  reason text NOT NULL
);
