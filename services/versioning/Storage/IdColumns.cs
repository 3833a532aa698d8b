namespace Plm.Versioning.Storage;

/// <summary>Ids as they come from rows and go into statements.</summary>
internal static class IdColumns
{
    public static MasterId MasterId(this Row row, string column) => new(row.Id(column));

    public static VersionId VersionId(this Row row, string column) => new(row.Id(column));

    public static IterationId IterationId(this Row row, string column) => new(row.Id(column));

    public static long[] MasterIds(this IEnumerable<VersionSummary> versions) =>
        versions.Column(version => version.MasterId.Value);

    public static long[] VersionIds(this IEnumerable<VersionSummary> versions) =>
        versions.Column(version => version.Id.Value);

    public static long[] IterationIds(this IEnumerable<VersionSummary> versions) =>
        versions.Column(version => version.IterationId.Value);
}
