-- Who fills a phase's roles, where the template's defaults were replaced. Inert until a stamp names the phase.
CREATE TABLE teams (
  phase text,
  role text,
  members text[] NOT NULL,
  PRIMARY KEY (phase, role)
);

CREATE TABLE history (
  version_id bigint,
  event_position bigint,
  state text NOT NULL,
  actor text NOT NULL,
  time timestamptz NOT NULL,
  cause text NOT NULL,
  PRIMARY KEY (version_id, event_position)
);

-- Change keeps a result from being released without the ranges that its notice plans.
INSERT INTO guards VALUES ('change', '{pre-set-state}', 'change', 30000, false, true);
