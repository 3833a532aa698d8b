-- What identifies a view across renamings. Null means its name.
ALTER TABLE views ADD COLUMN key text;
