namespace Plm.Versioning.Storage;

internal static class StructureLock
{
    /// <summary>
    /// Makes the writes that add lines or links, or delete what those name, take turns. It comes before any other lock.
    /// </summary>
    public static Task TakeAsync(Session session) => session.LockAsync("structure");
}
