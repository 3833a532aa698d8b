-- The objects to which delegates apply a notice's results, with the rights of whoever named them.
CREATE TABLE object_impacts (
  item_id bigint,
  master_id bigint,
  intent integer NOT NULL,
  added_by text NOT NULL,
  PRIMARY KEY (item_id, master_id)
);

-- What delegates have yet to apply, each an ObjectEffect. It counts only once the notice is released.
CREATE TABLE unapplied_effects (
  item_id bigint,
  position integer,
  effect bytea NOT NULL,
  PRIMARY KEY (item_id, position)
);

-- The values that administrators have given to indicators.
CREATE TABLE indicator_overrides (
  version_id bigint,
  indicator text,
  master_id bigint NOT NULL,
  is_on boolean NOT NULL,
  given_by text NOT NULL,
  comment text NOT NULL,
  PRIMARY KEY (version_id, indicator)
);

-- How far each log has been read for the further events that indicators name. Other logs have no row.
CREATE TABLE indicator_cursors (
  source text PRIMARY KEY,
  position bigint NOT NULL
);
