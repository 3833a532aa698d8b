-- For each notice, the last batch of versioning's unlinked results that has been linked.
CREATE TABLE linked_batches (
  notice_id bigint PRIMARY KEY,
  batch_id bigint NOT NULL
);
