-- A retracted comment keeps its row and its text, which no answer gives any more.
CREATE TABLE comments (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  version_id bigint NOT NULL,
  author text NOT NULL,
  text text NOT NULL,
  create_time timestamptz NOT NULL,
  retracted_by text NOT NULL DEFAULT ''
);
CREATE INDEX ON comments (version_id, id);

-- Events name an object by its number, so a watch keeps that too and follows a renaming.
CREATE TABLE watches (
  watcher text,
  master_id bigint,
  number_key text NOT NULL,
  since timestamptz NOT NULL,
  PRIMARY KEY (watcher, master_id)
);
CREATE INDEX ON watches (master_id);
CREATE INDEX ON watches (number_key);

ALTER TABLE notifications ADD COLUMN comment_id bigint;

-- Mail that no process sends. A replica that sends one sets its due time ahead.
CREATE TABLE letters (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  recipient text NOT NULL,
  subject text NOT NULL,
  text text NOT NULL,
  comment_id bigint,
  attempts integer NOT NULL DEFAULT 0,
  due timestamptz NOT NULL DEFAULT now()
);
