-- Release 0.1.0 told versioning only that a version has a variance. While this has a row, the rest is still to be told.
CREATE TABLE unmarked_variances (
  master_id bigint PRIMARY KEY
);
INSERT INTO unmarked_variances SELECT DISTINCT master_id FROM links WHERE kind = 1;
