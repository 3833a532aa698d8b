using Plm.Versioning.Reservations;
using Plm.Versioning.Storage;

namespace Plm.Versioning.Holdings;

/// <summary>All that one user holds in this service.</summary>
internal sealed record HeldWork(
    string User,
    List<SandboxRecord> Sandboxes,
    List<StoredBaseline> Baselines,
    List<OpenVersion> Owned,
    List<Version> CheckOuts,
    List<Claim> Reservations)
{
    public IEnumerable<MasterId> MasterIds => Owned.Select(version => version.MasterId)
        .Union(CheckOuts.Concat(Reservations.Select(claim => claim.Version)).Select(version => version.MasterId));

    public static async Task<HeldWork> FindAsync(Session session, string user)
    {
        var copies = await IterationStore.WorkingCopiesOfAsync(session, user);
        var holds = await ReservationStore.MatchingAsync(session, objects: [], [user], type: "");
        var versions = await VersionStore.LoadAsync(session, copies.Values.Union(holds.Select(h => h.Slot.MasterId)));
        var revisions = versions.ToLookup(version => version.MasterId);
        return new(
            user,
            (await SandboxStore.AllAsync(session)).FindAll(sandbox => sandbox.Members.Contains(user)),
            await BaselineStore.OwnedByAsync(session, user),
            await OpenVersionStore.OwnedByAsync(session, user),
            versions.FindAll(version => version.CheckedOutBy == user),
            [.. holds.SelectMany(hold => revisions[hold.Slot.MasterId].TakeLast(1), (hold, v) => new Claim(v, hold))]);
    }

    /// <summary>Each change stands alone. An import can leave very many revisions, so those go by folder.</summary>
    public static IEnumerable<Holding> Describe(IEnumerable<OpenVersion> owned) =>
        from version in owned
        group version by PlaceOf(version) into alike
        let labels = HandOverRules.Abridge(alike.Column(version => $"{version.Number} {version.Revision}"))
        select new Holding
        {
            Kind = alike.Key.Kind,
            Name = alike.Key.Name,
            Detail = alike.Key.Kind == HoldingKind.Change ? "owner" : $"owner of {labels}",
            VersionId = alike.Count() == 1 ? alike.First().Id.Value : 0,
        };

    public static Holding Describe(Version checkedOut) => new()
    {
        Kind = HoldingKind.CheckOut,
        Name = checkedOut.Number.Text,
        Detail = $"the working copy of {checkedOut.Label}",
        VersionId = checkedOut.Id.Value,
    };

    public static Holding Describe(Claim claim) => new()
    {
        Kind = HoldingKind.Reservation,
        Name = claim.Version.Number.Text,
        Detail = $"{(claim.Hold.Enforced ? "enforced " : "")}until {claim.Hold.Until.UtcDateTime:s}Z",
        VersionId = claim.Version.Id.Value,
    };

    public static Holding Describe(StoredBaseline baseline) =>
        new() { Kind = HoldingKind.Baseline, Name = baseline.Record.Name, Detail = "owner" };

    public Holding Describe(SandboxRecord sandbox) => new()
    {
        Kind = HoldingKind.Sandbox,
        Name = sandbox.Name.Text,
        Detail = sandbox.Owner == User ? "owner" : "member",
    };

    public List<Holding> Describe() =>
    [
        .. Sandboxes.Select(Describe),
        .. Baselines.Select(Describe),
        .. Describe(Owned),
        .. CheckOuts.Select(Describe),
        .. Reservations.Select(Describe),
    ];

    public HeldWork CoveredBy(HandOverPartRequest request) => new(
        User,
        Sandboxes.FindAll(sandbox => request.Covers(Describe(sandbox))),
        Baselines.FindAll(baseline => request.Covers(Describe(baseline))),
        Owned.FindAll(version => request.Covers(PlaceOf(version).Kind, PlaceOf(version).Name)),
        CheckOuts.FindAll(version => request.Covers(Describe(version))),
        Reservations.FindAll(claim => request.Covers(Describe(claim))));

    /// <summary>What of this was also in an earlier reading.</summary>
    public HeldWork Among(HeldWork earlier) => new(
        User,
        [.. Sandboxes.IntersectBy(earlier.Sandboxes.Select(one => one.Id), one => one.Id)],
        [.. Baselines.IntersectBy(earlier.Baselines.Select(one => one.Id), one => one.Id)],
        [.. Owned.IntersectBy(earlier.Owned.Select(one => one.Id), one => one.Id)],
        [.. CheckOuts.IntersectBy(earlier.CheckOuts.Select(one => one.Id), one => one.Id)],
        [.. Reservations.IntersectBy(earlier.Reservations.Select(one => one.Hold.Slot), one => one.Hold.Slot)]);

    private static (HoldingKind Kind, string Name) PlaceOf(OpenVersion version) =>
        version.IsChangeItem ? (HoldingKind.Change, version.Number) : (HoldingKind.Revision, version.Folder);
}
