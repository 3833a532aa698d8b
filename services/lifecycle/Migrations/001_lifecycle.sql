-- A definition is never edited. Working copies have negative versions, and each edit of one is another.
CREATE TABLE templates (
  name text,
  version integer,
  yaml text NOT NULL,
  PRIMARY KEY (name, version)
);

-- One row: which version of each template is current, and the teams and rules.
CREATE TABLE settings (
  body json NOT NULL
);
INSERT INTO settings VALUES ('{}');

-- The versions that are locked together with a notice or a promotion request. Inert until its stamp names the phase.
CREATE TABLE holdings (
  phase text,
  version_id bigint,
  lead_id bigint NOT NULL,
  iteration_id bigint NOT NULL,
  PRIMARY KEY (phase, version_id)
);

-- What a promotion request asks for. Its members are the holdings of that phase.
CREATE TABLE promotions (
  request_id bigint PRIMARY KEY,
  phase text NOT NULL,
  state text NOT NULL
);

CREATE TABLE history (
  version_id bigint,
  event_position bigint,
  iteration integer NOT NULL,
  state text NOT NULL,
  phase text NOT NULL,
  at_gate boolean NOT NULL,
  template text NOT NULL,
  actor text NOT NULL,
  time timestamptz NOT NULL,
  cause text NOT NULL,
  comment text NOT NULL,
  rolled_back boolean NOT NULL DEFAULT false,
  PRIMARY KEY (version_id, event_position)
);

-- The body is the signature as JSON, with the digest of all that it signs. The seal is a keyed hash of the body.
CREATE TABLE signatures (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  key text NOT NULL UNIQUE,
  body text NOT NULL,
  seal bytea NOT NULL
);

CREATE TABLE signed_iterations (
  signature_id bigint REFERENCES signatures,
  iteration_id bigint,
  version_id bigint NOT NULL,
  phase text NOT NULL,
  label text NOT NULL,
  sha256 text NOT NULL,
  PRIMARY KEY (signature_id, iteration_id)
);
CREATE INDEX ON signed_iterations (version_id);
CREATE INDEX ON signed_iterations (iteration_id);

-- Change keeps a result from being released without the ranges that its notice plans.
INSERT INTO guards VALUES ('change', '{pre-set-state}', 'change', 30000, false, true);
