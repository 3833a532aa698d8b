-- When a deleted notice or promotion request moved. Its members' history has its comments at those times.
CREATE TABLE deleted_lead_times (
  lead_id bigint NOT NULL,
  time timestamptz NOT NULL
);
CREATE INDEX ON deleted_lead_times (lead_id);
