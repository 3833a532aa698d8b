-- What a review's release would have done as each reviewer signed. A preview is a PreviewReleaseResponse that was
-- worked out with every right, and its basis is the digest of what it was worked out from.
CREATE TABLE signed_previews (
    phase text,
    basis text,
    digest text NOT NULL,
    preview bytea NOT NULL,
    PRIMARY KEY (phase, basis)
);

-- What the release of a notice or a promotion request did. A row is written before the commit, and counts only once
-- its item is released.
CREATE TABLE released_previews (
    item_id bigint PRIMARY KEY,
    preview bytea NOT NULL
);
