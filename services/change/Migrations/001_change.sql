-- From a change item to a version, or to another change item. Only a load of legacy data makes duplicates, so there is
-- no unique key. The details are a LinkDetails message.
CREATE TABLE links (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  item_id bigint NOT NULL,
  kind integer NOT NULL,
  version_id bigint NOT NULL,
  master_id bigint NOT NULL,
  details bytea NOT NULL,
  modify_time timestamptz NOT NULL
);
CREATE INDEX ON links (item_id);
CREATE INDEX ON links (version_id);
CREATE INDEX ON links (master_id);

-- The baselines that a notice's release edits, with the rights of whoever named them.
CREATE TABLE impacts (
  item_id bigint,
  baseline_key text,
  baseline text NOT NULL,
  intent integer NOT NULL,
  added_by text NOT NULL,
  PRIMARY KEY (item_id, baseline_key)
);

-- The iterations that went to review. They count only while the notice's stamp names the phase.
CREATE TABLE submissions (
  phase text,
  version_id bigint,
  iteration_id bigint NOT NULL,
  PRIMARY KEY (phase, version_id)
);

-- Why an item came back from review. It counts only while the item's stamp names the phase.
CREATE TABLE reworks (
  phase text PRIMARY KEY,
  reason text NOT NULL
);

-- The baseline edits of a release, as a PreviewReleaseResponse, for the delegates that are told after its commit.
CREATE TABLE releases (
  item_id bigint PRIMARY KEY,
  edits bytea NOT NULL
);

-- One row: the indicators' states, the impact rules and the delegates.
CREATE TABLE settings (
  body json NOT NULL
);
INSERT INTO settings VALUES ('{}');
