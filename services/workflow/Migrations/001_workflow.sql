-- Every step of a process first locks its row.
CREATE TABLE processes (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  template text NOT NULL,
  template_version integer NOT NULL,
  object_id bigint NOT NULL,
  object_number text NOT NULL,
  phase text NOT NULL,
  team jsonb NOT NULL,
  state text NOT NULL,
  marking jsonb NOT NULL,
  incident text NOT NULL DEFAULT '',
  message text NOT NULL DEFAULT '',
  UNIQUE (object_id, phase)
);

-- A pass is one activation of a node. A loop starts another, in which the items of the last do not count.
CREATE TABLE work_items (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  process_id bigint NOT NULL REFERENCES processes,
  node text NOT NULL,
  pass integer NOT NULL,
  assignee text NOT NULL,
  instructions text NOT NULL,
  votes text[] NOT NULL,
  status text NOT NULL DEFAULT 'open',
  vote text NOT NULL DEFAULT '',
  comment text NOT NULL DEFAULT '',
  create_time timestamptz NOT NULL
);
CREATE INDEX ON work_items (process_id);
CREATE INDEX ON work_items (assignee, id) WHERE status = 'open';

-- Calls that robots owe. One with no due time has become an incident.
CREATE TABLE robot_calls (
  process_id bigint REFERENCES processes,
  node text,
  pass integer,
  actor text NOT NULL,
  message text NOT NULL,
  attempts integer NOT NULL DEFAULT 0,
  due timestamptz,
  PRIMARY KEY (process_id, node, pass)
);
