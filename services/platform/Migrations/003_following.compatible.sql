-- Which call led to an event, and which versions it is about, so that a call can find the events that it must wait for
-- without reading the others. The versions are null in an event that an earlier release logged.
ALTER TABLE events ADD COLUMN correlation uuid, ADD COLUMN version_ids bigint[];

-- The events beyond a follower's cursor that have been followed already, for a call that was waiting.
CREATE TABLE followed_ahead (
  source text,
  position bigint,
  PRIMARY KEY (source, position)
);

-- How many of a source's events came by each route: bus or log.
CREATE TABLE followed_counts (
  source text,
  route text,
  events bigint NOT NULL,
  PRIMARY KEY (source, route)
);
