-- Those who held a working copy before it was handed on. They are authors too, beside whoever checked it in.
CREATE TABLE co_authors (
  iteration_id bigint REFERENCES iterations ON DELETE CASCADE,
  author text,
  PRIMARY KEY (iteration_id, author)
);

-- Bytes that are being stored, and that no row of files names yet.
CREATE TABLE uploads (
  id uuid PRIMARY KEY,
  sha256 text NOT NULL,
  start_time timestamptz NOT NULL
);
