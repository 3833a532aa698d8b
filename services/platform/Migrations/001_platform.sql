-- The tables that every service has in its own schema.

CREATE TABLE requests (
  key bytea PRIMARY KEY,
  fingerprint bytea NOT NULL,
  answer bytea,
  time timestamptz NOT NULL
);
CREATE INDEX ON requests (time);

-- Position and hash are given after the commit, since ids are drawn in one order and committed in another.
CREATE TABLE events (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  body bytea NOT NULL,
  position bigint UNIQUE,
  hash bytea
);
CREATE INDEX ON events (id) WHERE position IS NULL;

-- How far the relay has published, and how far each other service's log has been followed.
CREATE TABLE cursors (
  name text PRIMARY KEY,
  position bigint NOT NULL
);

CREATE TABLE parked_events (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  body bytea NOT NULL,
  error text NOT NULL
);

-- A built-in guard's address is the name of one of our services.
CREATE TABLE guards (
  name text PRIMARY KEY,
  events text[] NOT NULL,
  address text NOT NULL,
  deadline_ms integer NOT NULL,
  optional boolean NOT NULL,
  built_in boolean NOT NULL
);

-- The secret is sealed. A replica that delivers sets the due time ahead, and writes only while the revision is its own.
CREATE TABLE webhooks (
  name text PRIMARY KEY,
  url text NOT NULL,
  pattern text NOT NULL,
  secret bytea NOT NULL,
  position bigint NOT NULL,
  revision bigint NOT NULL DEFAULT 0,
  due timestamptz NOT NULL DEFAULT now(),
  attempts integer NOT NULL DEFAULT 0,
  error text NOT NULL DEFAULT ''
);
