-- A signature whose vote workflow has yet to store. It is no signature until it is confirmed, which moves it away.
-- The iterations are JSON, and the subjects of its two events are each an Event message.
CREATE TABLE prepared_signatures (
  key text PRIMARY KEY,
  work_item_id bigint NOT NULL,
  body text NOT NULL,
  seal bytea NOT NULL,
  iterations json NOT NULL,
  signed_subjects bytea NOT NULL,
  voted_subjects bytea NOT NULL
);
CREATE INDEX ON prepared_signatures (work_item_id);

-- The gates that a notice's release takes its results past, and who reviews each.
-- Inert until the notice's stamp names the phase.
CREATE TABLE held_gates (
  phase text,
  version_id bigint,
  state text,
  lead_id bigint NOT NULL,
  template text NOT NULL,
  reviewers text[] NOT NULL,
  PRIMARY KEY (phase, version_id, state)
);

-- A new promotion request looks for the earlier requests of its members.
CREATE INDEX ON holdings (version_id);
