-- The notice whose draft a version is. A draft that was given up is set aside.
ALTER TABLE versions
  ADD COLUMN change_id bigint NOT NULL DEFAULT 0,
  ADD COLUMN set_aside boolean NOT NULL DEFAULT false;
CREATE INDEX ON versions (change_id) WHERE change_id <> 0;

-- A digest covers the label. This is the one that an iteration had before its version was first given another.
ALTER TABLE iterations ADD COLUMN hashed_revision text;

-- Where a draft stood before it moved, so that the past can be asked for.
CREATE TABLE former_places (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  version_id bigint NOT NULL REFERENCES versions,
  revision text NOT NULL,
  revision_order integer NOT NULL,
  change_id bigint NOT NULL,
  set_aside boolean NOT NULL,
  until timestamptz NOT NULL
);
CREATE INDEX ON former_places (version_id);
