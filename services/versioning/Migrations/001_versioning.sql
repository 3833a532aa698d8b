-- A path lists the supertypes from the top, then the type. Rules may name an abstract type, but no object has one.
CREATE TABLE types (
  name text PRIMARY KEY,
  path text[] NOT NULL,
  abstract boolean NOT NULL
);
INSERT INTO types VALUES
  ('part', '{part}', false),
  ('document', '{document}', false),
  ('folder', '{folder}', true),
  ('change-item', '{change-item}', true),
  ('change-notice', '{change-item,change-notice}', false);

-- Each key column holds its text in the form in which it is compared.
CREATE TABLE folders (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  parent_id bigint REFERENCES folders,
  path text NOT NULL,
  path_key text NOT NULL UNIQUE,
  domain_id bigint NOT NULL,
  inherits_domain boolean NOT NULL
);
INSERT INTO folders (path, path_key, domain_id, inherits_domain) VALUES ('/', '/', 1, false);

-- Masters, versions, iterations and lines draw their ids from here, ahead of a bulk insert.
CREATE SEQUENCE ids;

-- A write to any version of an object first locks this row.
CREATE TABLE masters (
  id bigint PRIMARY KEY,
  number text NOT NULL,
  number_key text NOT NULL UNIQUE,
  name text NOT NULL,
  type text NOT NULL REFERENCES types,
  folder_id bigint NOT NULL REFERENCES folders,
  domain_id bigint NOT NULL,
  inherits_domain boolean NOT NULL
);
CREATE INDEX ON masters (folder_id);

CREATE TABLE versions (
  id bigint PRIMARY KEY,
  master_id bigint NOT NULL REFERENCES masters,
  revision text NOT NULL,
  revision_order integer NOT NULL,
  owner text NOT NULL,
  create_time timestamptz NOT NULL,
  etag bigint NOT NULL DEFAULT 1,
  iteration integer NOT NULL,
  iteration_id bigint NOT NULL,
  checked_out_by text,
  working_iteration_id bigint,
  state text NOT NULL,
  lifecycle bytea NOT NULL,
  UNIQUE (master_id, revision_order),
  CHECK ((checked_out_by IS NULL) = (working_iteration_id IS NULL))
);

-- A working copy is an iteration with no number yet.
CREATE TABLE iterations (
  id bigint PRIMARY KEY,
  version_id bigint NOT NULL REFERENCES versions,
  number integer,
  author text NOT NULL,
  note text NOT NULL,
  check_in_time timestamptz,
  UNIQUE (version_id, number)
);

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
  PRIMARY KEY (iteration_id, id)
);
CREATE INDEX ON lines (child_id);

-- Stamps are never overwritten, so that the past can be asked for.
CREATE TABLE lifecycle_history (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  version_id bigint NOT NULL REFERENCES versions,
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

-- The lifecycle service gives each new version its first stamp.
INSERT INTO guards VALUES ('lifecycle', '{pre-new-version}', 'lifecycle', 30000, false, true);
