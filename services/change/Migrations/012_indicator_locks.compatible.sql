-- A row for each object whose indicators have been refreshed. A refresh locks the rows of its own objects, so a large
-- one holds up no other.
CREATE TABLE indicator_locks (
  master_id bigint PRIMARY KEY
);
