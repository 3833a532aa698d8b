-- A baseline's name is free again once it is deleted, so only the name at this instant says which one was meant.
ALTER TABLE impacts ADD COLUMN add_time timestamptz NOT NULL DEFAULT now();
