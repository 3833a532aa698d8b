namespace Plm.Change.Impacts;

/// <summary>The calls to delegates that follow a release. A delegate that is down holds up no other.</summary>
internal static class AfterRelease
{
    /// <summary>Does the work for each in turn, whatever fails, and then refuses with all the failures.</summary>
    public static async Task ForEachAsync<T>(IEnumerable<T> all, Func<T, Task> work)
    {
        var failures = new List<string>();
        foreach (var one in all)
        {
            try
            {
                await work(one);
            }
            catch (RefusalException refusal)
            {
                failures.Add(refusal.Message);
            }
        }

        if (failures.Count > 0)
        {
            throw new RefusalException(ErrorReason.Unavailable, string.Join(' ', failures));
        }
    }

    public static Task RunAllAsync(params Func<Task>[] steps) => ForEachAsync(steps, step => step());
}
