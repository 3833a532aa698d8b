-- Keyed with the service key. It is over the body until the event has a position, and over the hash from then on.
ALTER TABLE events ADD COLUMN seal bytea;

-- Each vouches for the chain up to a position, where events have no seal that today's key made.
CREATE TABLE acceptances (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  position bigint NOT NULL,
  time timestamptz NOT NULL,
  actor text NOT NULL,
  reason text NOT NULL,
  seal bytea NOT NULL
);
