using System.ComponentModel;

namespace Plm.Access.V1;

/// <summary>Kept for older programs. A copy of the platform's PersonalCabinets.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class PersonalDomains
{
    private const string Prefix = "/personal/";

    public static string Of(string user) => Prefix + user;

    public static bool Contains(string path) => path.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase);
}
