namespace Plm.Versioning.Sandboxes;

internal static class ProblemList
{
    /// <summary>Runs a check, and adds its refusal to the list, so that all problems come back together.</summary>
    public static void Attempt(this List<string> problems, Action check)
    {
        try
        {
            check();
        }
        catch (RefusalException refusal)
        {
            problems.Add($"{refusal.Message} {refusal.Remedy}".TrimEnd());
        }
    }
}
