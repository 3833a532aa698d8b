-- A version is never edited. A deleted template keeps its rows for the processes that ran it.
CREATE TABLE templates (
  name text,
  version integer,
  yaml text NOT NULL,
  deleted boolean NOT NULL DEFAULT false,
  PRIMARY KEY (name, version)
);

CREATE TABLE actions (
  name text PRIMARY KEY,
  address text NOT NULL,
  deadline_seconds integer NOT NULL,
  events text[] NOT NULL
);

CREATE TABLE custom_events (
  name text PRIMARY KEY,
  raised_by text[] NOT NULL
);

CREATE SEQUENCE process_ids;

-- Every step of a process first locks its row. The body is the engine's state, and the columns after it repeat parts
-- of that for searches. The origin makes a start happen once: it names a phase, or a pass of the parent's node.
CREATE TABLE processes (
  id bigint PRIMARY KEY,
  root_id bigint NOT NULL,
  parent_id bigint NOT NULL,
  parent_node text NOT NULL,
  parent_pass integer NOT NULL,
  depth integer NOT NULL,
  origin text UNIQUE,
  template text NOT NULL,
  template_version integer NOT NULL,
  queue_suffix text NOT NULL,
  object_id bigint NOT NULL,
  object_number text NOT NULL,
  companion_ids bigint[] NOT NULL,
  phase text NOT NULL,
  team text NOT NULL,
  creator text NOT NULL,
  create_time timestamptz NOT NULL,
  body json NOT NULL,
  state text NOT NULL DEFAULT '',
  is_open boolean NOT NULL DEFAULT true,
  has_incident boolean NOT NULL DEFAULT false,
  principals text[] NOT NULL DEFAULT '{}',
  FOREIGN KEY (template, template_version) REFERENCES templates
);
CREATE INDEX ON processes (object_id);
CREATE INDEX ON processes (root_id);
CREATE INDEX ON processes (template) WHERE is_open;

-- Gives each item in a process's body an id, and makes the inbox one query.
CREATE TABLE work_items (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  process_id bigint NOT NULL REFERENCES processes,
  number integer NOT NULL,
  assignee text NOT NULL,
  is_open boolean NOT NULL,
  due_time timestamptz,
  create_time timestamptz NOT NULL,
  UNIQUE (process_id, number)
);
CREATE INDEX ON work_items (assignee, id) WHERE is_open;

CREATE TABLE steps (
  process_id bigint REFERENCES processes,
  id bigint GENERATED ALWAYS AS IDENTITY,
  time timestamptz NOT NULL,
  actor text NOT NULL,
  name text NOT NULL,
  node text NOT NULL,
  details json NOT NULL,
  PRIMARY KEY (process_id, id)
);

-- All the queues. A job is due by the service's clock, and leased by the database's, which replicas share.
CREATE TABLE jobs (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  process_id bigint NOT NULL REFERENCES processes,
  queue text NOT NULL,
  lane text NOT NULL,
  kind text NOT NULL,
  node text NOT NULL,
  pass integer NOT NULL,
  body json NOT NULL,
  actor text NOT NULL,
  is_awaited boolean NOT NULL,
  due timestamptz NOT NULL,
  attempts integer NOT NULL DEFAULT 0,
  error text NOT NULL DEFAULT '',
  leased_until timestamptz NOT NULL DEFAULT '-infinity'
);
CREATE INDEX ON jobs (due);
CREATE INDEX ON jobs (process_id);
CREATE UNIQUE INDEX ON jobs (process_id, node, pass) WHERE kind = 'Action';

-- The synchronizations that wait. With no event, one looks at its condition again whenever its object changes.
CREATE TABLE listeners (
  process_id bigint REFERENCES processes,
  node text,
  pass integer,
  event text NOT NULL,
  object_id bigint NOT NULL,
  type text NOT NULL,
  since timestamptz NOT NULL,
  PRIMARY KEY (process_id, node, pass)
);
CREATE INDEX ON listeners (object_id);

CREATE TABLE notifications (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  recipient text NOT NULL,
  process_id bigint NOT NULL REFERENCES processes,
  text text NOT NULL,
  create_time timestamptz NOT NULL
);
CREATE INDEX ON notifications (recipient, id);

CREATE TABLE delegations (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  user_name text NOT NULL,
  deputy text NOT NULL,
  first_day date NOT NULL,
  last_day date NOT NULL
);

-- Lifecycle keeps a template that a phase or gate uses from being deleted.
INSERT INTO guards VALUES ('lifecycle', '{pre-delete-template}', 'lifecycle', 30000, false, true);
