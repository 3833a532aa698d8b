namespace Plm.Versioning.Storage;

/// <summary>Makes the writes that add lines or links, or delete what those name, take turns.</summary>
internal static class StructureLock
{
    private const string Name = "structure";

    /// <summary>
    /// It comes before any other lock. All such writes queue behind the holder, so it then hardly waits for anything
    /// else, and starts again instead.
    /// </summary>
    public static Task TakeAsync(Session session) => session.LockAsync(Name, thenWaitAtMost: "50ms");

    /// <summary>
    /// For a long write that holds the rows of all that it names, and so needs the lock only to look for cycles. A
    /// holder that waits for those rows gives way.
    /// </summary>
    public static Task TakeLastAsync(Session session) => session.LockAsync(Name);
}
