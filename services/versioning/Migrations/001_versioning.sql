-- Each column whose name ends in key or keys holds text in the form in which it is compared.

CREATE EXTENSION IF NOT EXISTS pg_trgm;

CREATE TABLE series (
  name text PRIMARY KEY,
  labels text[] NOT NULL
);

-- A path lists the supertypes from the top, then the type. The definition holds only what is not inherited.
CREATE TABLE types (
  name text PRIMARY KEY,
  path text[] NOT NULL,
  definition jsonb NOT NULL
);
INSERT INTO types VALUES
  ('part', '{part}', '{"Numbering": "P-{000000}"}'),
  ('document', '{document}', '{"Numbering": "D-{000000}"}'),
  ('folder', '{folder}', '{}'),
  ('baseline', '{baseline}', '{}'),
  ('sandbox', '{sandbox}', '{}'),
  ('change-item', '{change-item}', '{"Attributes": [
    {"Name": "description", "Kind": "text", "Unit": "", "Choices": [], "Required": false},
    {"Name": "track", "Kind": "choice", "Unit": "", "Choices": ["fast", "full"], "Required": false}]}'),
  ('problem-report', '{change-item,problem-report}', '{"Numbering": "PR-{0000}"}'),
  ('change-request', '{change-item,change-request}', '{"Numbering": "CR-{0000}"}'),
  ('change-notice', '{change-item,change-notice}', '{"Numbering": "CN-{0000}"}'),
  ('change-task', '{change-item,change-task}', '{"Numbering": "CT-{0000}"}'),
  ('variance', '{change-item,variance}', '{"Numbering": "VR-{0000}"}'),
  ('deviation', '{change-item,variance,deviation}', '{"Numbering": "DV-{0000}"}'),
  ('waiver', '{change-item,variance,waiver}', '{"Numbering": "WV-{0000}"}'),
  ('promotion-request', '{change-item,promotion-request}', '{"Numbering": "PM-{0000}"}');

-- The last number drawn from each pattern.
CREATE TABLE counters (
  pattern text PRIMARY KEY,
  value bigint NOT NULL
);

CREATE TABLE folders (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  parent_id bigint REFERENCES folders,
  path text NOT NULL,
  path_key text NOT NULL UNIQUE,
  kind integer NOT NULL,
  container text NOT NULL,
  domain_id bigint NOT NULL,
  inherits_domain boolean NOT NULL
);
INSERT INTO folders (path, path_key, kind, container, domain_id, inherits_domain) VALUES ('/', '/', 1, '', 1, false);

-- Masters, versions, iterations and lines draw their ids from here, ahead of a bulk insert.
CREATE SEQUENCE ids;

-- The ancestors start with the parent.
CREATE TABLE views (
  name text PRIMARY KEY,
  ancestors text[] NOT NULL
);
INSERT INTO views VALUES ('Design', '{}'), ('Manufacturing', '{Design}');

-- A write to any version of an object first locks this row. What is deleted or retired keeps its rows, so that the past
-- can be asked for. A deleted master has no number key, which frees its number.
CREATE TABLE masters (
  id bigint PRIMARY KEY,
  number text NOT NULL,
  number_key text COLLATE "C" UNIQUE DEFERRABLE,
  name text NOT NULL,
  search_key text NOT NULL,
  type text NOT NULL REFERENCES types,
  folder_id bigint NOT NULL REFERENCES folders,
  domain_id bigint NOT NULL,
  inherits_domain boolean NOT NULL,
  -- A sandbox's copy is a master of its own, with one version. Its number key starts with the sandbox's name.
  sandbox text NOT NULL,
  original_master_id bigint NOT NULL
);
CREATE INDEX ON masters (sandbox) WHERE sandbox <> '';
CREATE INDEX ON masters (original_master_id) WHERE original_master_id <> 0;
CREATE INDEX ON masters (folder_id);
CREATE INDEX ON masters (domain_id, type);

CREATE TABLE former_identities (
  master_id bigint NOT NULL REFERENCES masters,
  number text NOT NULL,
  number_key text NOT NULL,
  name text NOT NULL,
  until timestamptz NOT NULL
);
CREATE INDEX ON former_identities (master_id, until);
CREATE INDEX ON former_identities (number_key);

CREATE TABLE versions (
  id bigint PRIMARY KEY,
  master_id bigint NOT NULL REFERENCES masters,
  revision text NOT NULL,
  revision_order integer NOT NULL,
  series text NOT NULL,
  one_off_of bigint NOT NULL,
  view text NOT NULL,
  upstream_id bigint NOT NULL,
  original_id bigint NOT NULL,
  -- When a sandbox's copy was checked in.
  end_time timestamptz,
  owner text NOT NULL,
  create_time timestamptz NOT NULL,
  delete_time timestamptz,
  etag bigint NOT NULL DEFAULT 1,
  iteration integer NOT NULL,
  iteration_id bigint NOT NULL,
  checked_out_by text,
  working_iteration_id bigint,
  state text NOT NULL,
  phase text NOT NULL,
  template text NOT NULL,
  indicators text[] NOT NULL DEFAULT '{}',
  lifecycle bytea NOT NULL,
  CHECK ((checked_out_by IS NULL) = (working_iteration_id IS NULL))
);
CREATE INDEX ON versions (master_id, revision_order);
CREATE INDEX ON versions (state);
CREATE INDEX ON versions (checked_out_by) WHERE checked_out_by IS NOT NULL;
CREATE INDEX ON versions (master_id) WHERE indicators <> '{}';
CREATE INDEX ON versions (original_id) WHERE original_id <> 0;
CREATE INDEX ON versions (view) WHERE upstream_id <> 0;

-- A working copy is an iteration with no number yet. Its ancestors are what it was copied from and what was merged in.
CREATE TABLE iterations (
  id bigint PRIMARY KEY,
  version_id bigint NOT NULL REFERENCES versions,
  number integer,
  ancestor_ids bigint[] NOT NULL,
  base_iteration_id bigint NOT NULL DEFAULT 0,
  upstream_iteration_id bigint NOT NULL DEFAULT 0,
  attributes json NOT NULL,
  attribute_keys text[] NOT NULL,
  search_key text NOT NULL,
  author text NOT NULL,
  note text NOT NULL DEFAULT '',
  check_in_time timestamptz,
  retired text,
  retire_time timestamptz,
  UNIQUE (version_id, number)
);
CREATE INDEX ON iterations USING gin (attribute_keys);

-- The extension may have been installed earlier, in another schema.
DO $$
DECLARE
  trigrams text := (SELECT extnamespace::regnamespace || '.gin_trgm_ops' FROM pg_extension WHERE extname = 'pg_trgm');
BEGIN
  EXECUTE format('CREATE INDEX ON masters USING gin (search_key %s)', trigrams);
  EXECUTE format('CREATE INDEX ON iterations USING gin (search_key %s)', trigrams);
END $$;

CREATE TABLE files (
  iteration_id bigint REFERENCES iterations ON DELETE CASCADE,
  name text,
  sha256 text NOT NULL,
  size bigint NOT NULL,
  PRIMARY KEY (iteration_id, name)
);
CREATE INDEX ON files (sha256);

-- The version is 0 for a link that follows the document's latest.
CREATE TABLE links (
  iteration_id bigint REFERENCES iterations ON DELETE CASCADE,
  kind integer,
  document_id bigint REFERENCES masters,
  document_version_id bigint NOT NULL,
  PRIMARY KEY (iteration_id, kind, document_id)
);
CREATE INDEX ON links (document_id);

CREATE TABLE reservations (
  master_id bigint REFERENCES masters,
  type text,
  holder text NOT NULL,
  expire_time timestamptz NOT NULL,
  enforced boolean NOT NULL,
  admin_override boolean NOT NULL,
  workflow_override boolean NOT NULL,
  PRIMARY KEY (master_id, type)
);
CREATE INDEX ON reservations (holder);

-- Attributes are json and not jsonb: they are written with sorted keys and compared as text.
CREATE TABLE lines (
  iteration_id bigint REFERENCES iterations ON DELETE CASCADE,
  id bigint,
  position integer NOT NULL,
  child_id bigint NOT NULL REFERENCES masters,
  quantity numeric NOT NULL CHECK (quantity >= 0),
  unit text NOT NULL,
  find_number text NOT NULL,
  designators text NOT NULL,
  attributes json NOT NULL,
  not_fitted boolean NOT NULL,
  substitute_ids bigint[] NOT NULL,
  PRIMARY KEY (iteration_id, id)
);
CREATE INDEX ON lines USING gin (substitute_ids) WHERE substitute_ids <> '{}';
CREATE INDEX ON lines (child_id);

-- Stamps are never overwritten, so that the past can be asked for.
CREATE TABLE lifecycle_history (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  version_id bigint NOT NULL REFERENCES versions,
  iteration_id bigint NOT NULL,
  since timestamptz NOT NULL,
  lifecycle bytea NOT NULL
);
CREATE INDEX ON lifecycle_history (version_id);

CREATE TABLE effectivities (
  version_id bigint NOT NULL REFERENCES versions,
  kind integer NOT NULL,
  context_id bigint NOT NULL,
  stamp bytea NOT NULL,
  since timestamptz NOT NULL,
  until timestamptz
);
CREATE INDEX ON effectivities (version_id);
CREATE INDEX ON effectivities (context_id);

-- A sandbox's baseline has neither a name key nor a top.
CREATE TABLE baselines (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  name text NOT NULL,
  name_key text UNIQUE,
  top_id bigint REFERENCES masters,
  locked boolean NOT NULL,
  -- For a baseline that was captured for one lot, an effectivity stamp of that lot.
  lot bytea,
  etag bigint NOT NULL DEFAULT 1,
  owner text NOT NULL,
  create_time timestamptz NOT NULL
);

CREATE TABLE baseline_members (
  baseline_id bigint NOT NULL REFERENCES baselines,
  master_id bigint NOT NULL,
  version_id bigint NOT NULL,
  iteration_id bigint NOT NULL REFERENCES iterations,
  since timestamptz NOT NULL,
  until timestamptz
);
CREATE INDEX ON baseline_members (baseline_id, master_id);
CREATE INDEX ON baseline_members (iteration_id);
CREATE INDEX ON baseline_members (master_id) WHERE until IS NULL;

CREATE TABLE sandboxes (
  id bigint PRIMARY KEY REFERENCES baselines,
  name text NOT NULL UNIQUE,
  name_key text NOT NULL UNIQUE,
  owner text NOT NULL,
  members text[] NOT NULL
);

CREATE TABLE sandbox_copies (
  version_id bigint PRIMARY KEY REFERENCES versions,
  folder text NOT NULL,
  note text NOT NULL,
  checked_in_version_id bigint,
  checked_in_iteration_id bigint
);
CREATE INDEX ON sandbox_copies (checked_in_version_id);

-- Which transaction changed what is known of which masters, for the caches of all replicas.
CREATE TABLE touches (
  xid bigint NOT NULL DEFAULT pg_current_xact_id()::text::bigint,
  time timestamptz NOT NULL DEFAULT clock_timestamp(),
  master_ids bigint[] NOT NULL
);
CREATE INDEX ON touches (xid);

-- Ranges and iterations change only together with their version's etag. A view that is inserted changes which versions
-- below it are out of date.
CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
  IF TG_TABLE_NAME = 'masters' THEN
    INSERT INTO touches (master_ids) SELECT array_agg(id) FROM changed HAVING count(*) > 0;
  ELSIF TG_TABLE_NAME = 'versions' THEN
    INSERT INTO touches (master_ids) SELECT array_agg(master_id) FROM changed HAVING count(*) > 0;
  ELSE
    INSERT INTO touches (master_ids) SELECT array_agg(master_id) FROM versions WHERE upstream_id <> 0
    HAVING count(*) > 0;
  END IF;
  RETURN NULL;
END $$;
CREATE TRIGGER updated AFTER UPDATE ON masters REFERENCING NEW TABLE changed EXECUTE FUNCTION touch();
CREATE TRIGGER updated AFTER UPDATE ON versions REFERENCING NEW TABLE changed EXECUTE FUNCTION touch();
CREATE TRIGGER inserted AFTER INSERT ON versions REFERENCING NEW TABLE changed EXECUTE FUNCTION touch();
CREATE TRIGGER updated AFTER UPDATE ON views EXECUTE FUNCTION touch();

-- Lifecycle stamps new and rolled-back versions, and keeps signed iterations. Change keeps what an open change names.
INSERT INTO guards VALUES
  ('lifecycle', '{pre-new-version,pre-rollback,post-rollback,pre-rollup}', 'lifecycle', 30000, false, true),
  ('change', '{pre-delete}', 'change', 30000, false, true);
