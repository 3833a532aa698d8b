-- Which format holds for which kind, in a context, a container or everywhere. Each row is a FormatRule.
CREATE TABLE formats (rule jsonb NOT NULL);
