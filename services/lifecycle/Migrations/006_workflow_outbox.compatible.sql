-- What workflow has yet to hear of new stamps, because it was down. The request is a FollowPhasesRequest, and the event
-- is the one that it follows from.
CREATE TABLE workflow_outbox (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  correlation uuid,
  version_ids bigint[] NOT NULL,
  request bytea NOT NULL,
  event bytea NOT NULL
);
