namespace Plm.Platform.Versions;

/// <summary>Where the domains of personal cabinets are. Versioning makes each, with its rules, for its user.</summary>
public static class PersonalCabinets
{
    private const string Root = "/personal/";

    public static string DomainOf(string user) => Root + user;

    public static bool HasDomain(string path) => path.StartsWith(Root, StringComparison.OrdinalIgnoreCase);
}
