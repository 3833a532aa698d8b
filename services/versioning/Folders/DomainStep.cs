using Plm.Versioning.Catalog;
using Plm.Versioning.Storage;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Folders;

/// <summary>What a change of domain does to one folder, or to one object with all its revisions.</summary>
/// <param name="Governed">The folder, or each revision, as access sees it now.</param>
/// <param name="From">Its domain now.</param>
/// <param name="To">Its domain afterwards.</param>
/// <param name="IsNamed">The caller named it. Otherwise it follows a folder.</param>
internal sealed record DomainStep(List<Governed> Governed, DomainSetting From, DomainSetting To, bool IsNamed)
{
    public FolderNode? Folder { get; private init; }

    public List<Version> Revisions { get; private init; } = [];

    public Governed Latest => Governed[^1];

    public bool Moves => From.DomainId != To.DomainId;

    /// <summary>As access sees it in a new domain. Without its id, its ad hoc entries cannot open that to it.</summary>
    public IEnumerable<Governed> Arrivals => Moves ? Governed.Select(Arrived) : [];

    public static DomainStep Of(FolderNode folder, DomainSetting to, bool isNamed) =>
        new([folder.Governed], new(folder.DomainId, folder.InheritsDomain), to, isNamed) { Folder = folder };

    public static DomainStep Of(List<Version> revisions, DomainSetting to, bool isNamed)
    {
        var from = new DomainSetting(revisions[^1].Master.DomainId, revisions[^1].Filing.InheritsDomain);
        return new([.. revisions.Select(Wire.Governed.Of)], from, to, isNamed) { Revisions = revisions };
    }

    private Governed Arrived(Governed one) =>
        new(one.Target with { Id = 0, DomainId = To.DomainId }, new Subject(one.Subject) { Id = 0 });
}
