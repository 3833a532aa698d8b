namespace Plm.Versioning.Storage;

internal static class StructureLock
{
    /// <summary>
    /// Makes the writes that add lines or links, or delete what those name, take turns. It comes before any other lock.
    /// </summary>
    public static Task TakeAsync(Session session) => session.LockAsync("structure");

    /// <summary>
    /// For a long write that holds the rows of all that it names, and so needs the lock only to look for cycles. A
    /// holder that waits for those rows soon gives way, so this one need not, and keeps the work that it has done.
    /// </summary>
    public static async Task TakeLastAsync(Session session)
    {
        await session.ExecuteAsync($"SET LOCAL lock_timeout = 0");
        await TakeAsync(session);
    }
}
