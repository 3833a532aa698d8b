-- The digest of what a version's release would have done as someone signed for it. A row is written with the attempt,
-- and counts only once a signature with its key stands.
CREATE TABLE signed_previews (
    key text,
    version_id bigint,
    digest text NOT NULL,
    PRIMARY KEY (key, version_id)
);
