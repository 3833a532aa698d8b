-- The causes of the last release that was refused to the process of a version, as JSON, to be worded for each reader.
CREATE TABLE refusals (
    version_id bigint PRIMARY KEY,
    causes text NOT NULL
);
