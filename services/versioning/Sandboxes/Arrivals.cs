using Plm.Hooks.V1;
using Plm.Platform.Hooks;
using Plm.Platform.Text;
using Plm.Versioning.Folders;
using Plm.Versioning.Objects;
using Plm.Versioning.Types;
using Plm.Versioning.V1;
using Plm.Versioning.Views;

namespace Plm.Versioning.Sandboxes;

/// <summary>What a sandbox's new objects are to be in the enterprise.</summary>
internal sealed class Arrivals(Guards guards)
{
    /// <summary>Applies the caller's data and then the guards', and adds what is wrong with the result.</summary>
    public async Task<List<NewObject>> PlanAsync(
        Session session, List<ObjectVersion> created, CheckInSandboxRequest request, List<string> problems)
    {
        var index = new VersionIndex(created);
        var data = new Dictionary<long, InitialData>();
        foreach (var given in request.InitialData.Where(given =>
            index.Find(new(given.Object ?? new()) { Sandbox = request.Sandbox }) is not { } one
                || !data.TryAdd(one.Id, given)))
        {
            problems.Add($"{given.Object?.Describe()} is not a new object of this check-in, or has data twice.");
        }

        var guarded = created.ConvertAll(one => Describe(one, data.GetValueOrDefault(one.Id, new())));
        var amendments = (await guards.AskAsync(session, VersionEvents.PreSandboxCheckIn, guarded)).Amendments
            .ToLookup(amendment => amendment.VersionId);
        var arrivals = created.ConvertAll(one => amendments[one.Id].Aggregate(
            Apply(Of(one), data.GetValueOrDefault(one.Id, new())),
            (arrival, amendment) => Apply(arrival, new()
            {
                Number = amendment.Number,
                Name = amendment.Name,
                Folder = amendment.Folder,
                Attributes = { amendment.Attributes },
            })));
        await ValidateAsync(session, created, arrivals, problems);
        return arrivals;
    }

    private static NewObject Of(ObjectVersion one) => new()
    {
        Type = one.Type,
        Number = one.Number,
        Name = one.Name == one.Number ? "" : one.Name,
        Folder = one.Folder,
        View = one.View.Length > 0 ? one.View : ViewTree.None,
        Attributes = { one.Attributes },
    };

    private static NewObject Apply(NewObject arrival, InitialData data) => new()
    {
        Type = arrival.Type,
        View = arrival.View,
        Number = data.DrawNumber ? "" : data.Number.Length > 0 ? data.Number : arrival.Number,
        Name = data.Name.Length > 0 ? data.Name : arrival.Name,
        Folder = data.Folder.Length > 0 ? data.Folder : arrival.Folder,
        Attributes = { data.Attributes.UnionBy(arrival.Attributes, one => one.Key).ToDictionary() },
    };

    private static GuardedObject Describe(ObjectVersion one, InitialData data)
    {
        var (guarded, arrival) = (one.ToGuarded(), Apply(Of(one), data));
        guarded.Subject.Details.MergeFrom(data.Extra);
        guarded.Subject.Details.MergeFrom(new Dictionary<string, string>
        {
            ["number"] = arrival.Number,
            ["name"] = arrival.Name,
            ["folder"] = arrival.Folder,
        });
        guarded.Attributes.MergeFrom(arrival.Attributes);
        return guarded;
    }

    private static async Task ValidateAsync(
        Session session, List<ObjectVersion> created, List<NewObject> arrivals, List<string> problems)
    {
        var (catalog, folders) = (await TypeCatalog.LoadAsync(session), await FolderStore.ReadTreeAsync(session));
        var keys = arrivals.Column(arrival => VersionIndex.KeyOf(arrival.Number));
        var taken = (await session.QueryAsync(
            $"SELECT number_key FROM masters WHERE number_key = ANY({keys})",
            row => row.Text("number_key"))).ToHashSet();
        var claims = keys.Zip(created).ToLookup(claim => claim.First, claim => claim.Second);
        foreach (var (one, arrival, key) in created.Zip(arrivals, keys))
        {
            var rival = taken.Contains(key) ? "the enterprise has it"
                : claims[key].FirstOrDefault(other => key.Length > 0
                    && other != one) is { } twin ? $"{twin.Number} wants it too"
                : null;
            problems.AddRange(rival is null ? [] : [$"{one.Number} cannot have the number {arrival.Number}: {rival}."]);
            problems.Attempt(() => _ = key.Length > 0 ? Names.Label("the number", arrival.Number) : "");
            problems.Attempt(() => _ = folders[arrival.Folder]);
            problems.Attempt(() => catalog[one.Type].RequireComplete(new()
            {
                Number = one.Number,
                Attributes = { catalog[one.Type].Amend(one.Attributes, arrival.Attributes).ToDictionary() },
            }));
        }
    }
}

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
