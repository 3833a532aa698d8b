using Plm.Versioning.Baselines;
using Plm.Versioning.Objects;
using Plm.Versioning.Structures;

namespace Plm.Versioning.Sandboxes;

/// <summary>
/// What a sandbox lays over the enterprise, so that a structure shows as it would after the check-in.
/// </summary>
internal sealed class Overlay
{
    private readonly Dictionary<long, ObjectVersion> _copies = [];
    private readonly Dictionary<long, string> _reasons = [];

    private Overlay(string name, Dictionary<long, Member> shared) => (Name, Shared) = (name, shared);

    public string Name { get; }

    public Dictionary<long, Member> Shared { get; }

    /// <summary>The lines of each copy whose original has moved on, by the copy's iteration id.</summary>
    public Dictionary<long, List<BomLine>> MergedLines { get; } = [];

    public IEnumerable<long> MasterIds => _copies.Keys;

    public static async Task<Overlay> LoadAsync(Session session, string name, DateTimeOffset? time, string viewer)
    {
        Task<List<ObjectVersion>> VersionsAsync(IEnumerable<long> ids, string by) => time is { } instant
            ? PastStore.LoadAsync(session, [.. ids], instant)
            : VersionStore.LoadAsync(session, ids, by);

        var sandbox = await SandboxStore.GetAsync(session, name);
        var overlay = new Overlay(sandbox.Name, await BaselineStore.MembersAsync(session, sandbox.Id, time));
        var active = await VersionsAsync(await SandboxStore.ActiveIdsAsync(session, sandbox, time), viewer);
        foreach (var copy in active)
        {
            // Lines name the original's master, so the copy stands in under that id.
            overlay._copies[copy.MasterId] = overlay._copies[copy.IdentityId] =
                new(copy) { MasterId = copy.IdentityId, Terminal = false };
        }

        var copies = active.FindAll(copy => copy.OriginalId != 0);
        var originals = await VersionsAsync(copies.Select(copy => copy.OriginalMasterId), "");
        var merges = await BranchMerge.LoadAsync(session, copies, originals, new(new Dictionary<string, string>()));
        foreach (var (copy, _, _, merged) in merges.Where(one => one.Target.IterationId != one.Copy.BaseIterationId))
        {
            overlay.MergedLines[copy.IterationId] = merged.Lines!;
            overlay._reasons[copy.Id] = ", with the changes made outside it that do not conflict";
        }

        return overlay;
    }

    public IEnumerable<ObjectVersion> CopiesOf(IEnumerable<long> masterIds) =>
        masterIds.Select(_copies.GetValueOrDefault).OfType<ObjectVersion>().Distinct();

    /// <summary>The sandbox's own version of a part, in place of another that is in the same view.</summary>
    public Pick Choose(List<ObjectVersion> revisions, VersionPicker picker)
    {
        var outside = picker.Choose(revisions.Where(version => version.Sandbox.Length == 0));
        var shared = Shared.GetValueOrDefault(revisions[0].MasterId)?.VersionId;
        bool Fits(ObjectVersion version) =>
            picker.Reaches(version) && (outside.Version ?? version).View == version.View;

        return revisions.Find(version => version.Sandbox.Length > 0 && Fits(version)) is { } copy
            ? new(copy, $"the work in the sandbox {Name}{_reasons.GetValueOrDefault(copy.Id)}")
            : revisions.Find(version => version.Id == shared && Fits(version)) is { } member
            ? new(member, $"it is shared with the sandbox {Name}")
            : outside;
    }
}
