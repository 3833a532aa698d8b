-- The phases in which an item is being canceled with its drafts left in work. A row counts once the item leaves it.
CREATE TABLE keeps (
  phase text PRIMARY KEY
);

-- The phases of reviews that start again by themselves. A row counts once the notice is sent back from it.
CREATE TABLE restarts (
  phase text PRIMARY KEY
);

-- The items of whose results versioning has yet to learn: those of release 0.1.0, and those with loaded links.
CREATE TABLE unmarked_items (
  item_id bigint PRIMARY KEY
);
INSERT INTO unmarked_items SELECT DISTINCT item_id FROM links WHERE kind = 2;
