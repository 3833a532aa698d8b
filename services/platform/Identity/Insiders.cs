namespace Plm.Platform.Identity;

/// <summary>What tells of the company's people is kept from outsiders, such as suppliers.</summary>
public static class Insiders
{
    /// <summary>The type that a rule on the root names, to say who is an insider and nothing else.</summary>
    public const string DirectoryType = "directory";

    /// <param name="call">The call.</param>
    /// <param name="what">What it asks for, as in "the list of users".</param>
    public static void RequireInsider(this Call call, string what)
    {
        if (call.IsOutsider)
        {
            throw new RefusalException(ErrorReason.NotAuthorized, $"{call.User} may not read {what}.")
            {
                Expected = $"read on the type {DirectoryType} in /",
                Remedy = $"An administrator can grant read on the type {DirectoryType} in the domain /.",
            };
        }
    }
}
