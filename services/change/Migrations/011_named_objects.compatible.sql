-- The master ids of the stand-in and the end items in a link's details. Null for a link that an earlier release wrote.
ALTER TABLE links ADD COLUMN named_ids bigint[];
CREATE INDEX ON links USING gin (named_ids);
CREATE INDEX ON links (kind) WHERE named_ids IS NULL AND details <> '';
