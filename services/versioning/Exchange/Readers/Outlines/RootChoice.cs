using Plm.Platform.Text;
using Plm.Versioning.Exchange.Incoming;
using Plm.Versioning.Exchange.Readers.Rows;

namespace Plm.Versioning.Exchange.Readers.Outlines;

/// <summary>The top of a file that has no row for it: the one that the user gives, or else the file's name.</summary>
internal sealed record RootChoice(string Given, string FileStem)
{
    public bool IsGiven => Given.Length > 0;

    /// <summary>It is checked only here, since a file that names its own top may be called anything.</summary>
    public string RequireNumber() => Names.Label("the root", IsGiven ? Given : FileStem);

    public bool IsGivenAs(PartRow row) => row.Key == IncomingPart.KeyOf(Given);
}
