-- A deleted baseline has no name key, which frees its name. Its row stays, so that the past can be asked for.
ALTER TABLE baselines ADD COLUMN former_name_key text, ADD COLUMN delete_time timestamptz;
CREATE INDEX ON baselines (former_name_key) WHERE former_name_key IS NOT NULL;

-- The whole tree of views as it stood before each deletion of one.
CREATE TABLE former_views (
  name text NOT NULL,
  ancestors text[] NOT NULL,
  until timestamptz NOT NULL
);

CREATE TABLE former_types (
  name text NOT NULL,
  path text[] NOT NULL,
  definition jsonb NOT NULL,
  until timestamptz NOT NULL
);

-- For a deleted object whose type was deleted too. Its column type then names the nearest supertype that is left.
ALTER TABLE masters ADD COLUMN former_type_path text[];
