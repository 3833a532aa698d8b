namespace Plm.Versioning.Objects;

internal static class RevisionSeries
{
    /// <summary>A to Z, then AA, AB and so on. The first revision's order is 1.</summary>
    public static string LabelOf(int order) =>
        order == 0 ? "" : LabelOf((order - 1) / 26) + (char)('A' + ((order - 1) % 26));
}
