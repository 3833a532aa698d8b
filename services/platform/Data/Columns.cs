namespace Plm.Platform.Data;

public static class Columns
{
    /// <summary>One field of each row as an array, so that <c>unnest</c> handles any number in one statement.</summary>
    public static TValue[] Column<TRow, TValue>(this IEnumerable<TRow> rows, Func<TRow, TValue> field) =>
        [.. rows.Select(field)];
}
