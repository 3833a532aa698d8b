using Plm.Common.V1;

namespace Plm.Change.V1;

public sealed partial class Mention
{
    /// <summary>What the object is to the change, as in "affected" or "stand-in".</summary>
    public string How() => Role.Length > 0 ? Role : Words.Of(Kind);

    /// <summary>The revision that is meant. Empty for a role, which is the whole object's.</summary>
    public string NamedRevision() => Role.Length > 0 ? "" : Object.Revision;
}
