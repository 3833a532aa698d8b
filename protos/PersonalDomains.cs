namespace Plm.Access.V1;

/// <summary>The domains of personal cabinets. Versioning makes each, with its rules, for its user.</summary>
public static class PersonalDomains
{
    private const string Prefix = "/personal/";

    public static string Of(string user) => Prefix + user;

    public static bool Contains(string path) => path.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase);
}
