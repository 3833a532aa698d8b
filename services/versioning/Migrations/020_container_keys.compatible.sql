-- The key of the configuration of a folder's container. Empty while that is the container's name.
ALTER TABLE folders ADD COLUMN configured_as text NOT NULL DEFAULT '';
