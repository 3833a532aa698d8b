using Plm.Hooks.V1;
using Plm.Platform.Hooks;
using Plm.Versioning.Catalog;
using Plm.Versioning.Editing;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Sandboxes;

/// <summary>What a sandbox's new objects are to be in the enterprise.</summary>
internal sealed class Arrivals(Guards guards)
{
    /// <summary>Applies the caller's data and then the guards', and adds what is wrong with the result.</summary>
    public async Task<List<ObjectOrder>> PlanAsync(
        Session session, List<Version> created, CheckInSandboxRequest request, List<string> problems)
    {
        var data = DataOf(created, request, problems);
        var proposed = created.Zip(data, (version, given) => Apply(OrderFor(version), given)).ToList();
        var guarded = created.Select((version, index) => Describe(version, proposed[index], data[index])).ToList();
        var amendments = (await guards.AskAsync(session, VersionEvents.PreSandboxCheckIn, guarded)).Amendments
            .ToLookup(amendment => new VersionId(amendment.VersionId));

        var orders = created.Zip(proposed, (version, order) => amendments[version.Id].Aggregate(order, Apply)).ToList();
        await ValidateAsync(session, created, orders, problems);
        return orders;
    }

    /// <summary>For each new object, the caller's data, which may be empty.</summary>
    private static List<InitialData> DataOf(List<Version> created, CheckInSandboxRequest request, List<string> problems)
    {
        var index = new RefIndex<Version>(created);
        var data = new Dictionary<VersionId, InitialData>();
        foreach (var given in request.InitialData)
        {
            var reference = given.Object.ToModel();
            var version = index.Find(reference with { Sandbox = request.Sandbox });
            if (version is null || !data.TryAdd(version.Id, given))
            {
                problems.Add($"{reference.Describe()} is not a new object of this check-in, or has data twice.");
            }
        }

        return created.ConvertAll(version => data.GetValueOrDefault(version.Id) ?? new());
    }

    private static ObjectOrder OrderFor(Version version) => new()
    {
        Type = version.Type.Name,
        Number = version.Number.Text,
        Name = version.Master.Name == version.Number.Text ? "" : version.Master.Name,
        Folder = version.Filing.Folder,
        View = version.View?.Text ?? ViewTree.None,
        Attributes = version.Attributes.ToDictionary(),
    };

    private static ObjectOrder Apply(ObjectOrder order, InitialData data)
    {
        var changed = Change(order, data.Number, data.Name, data.Folder, data.Attributes);
        return data.DrawNumber ? changed with { Number = "" } : changed;
    }

    private static ObjectOrder Apply(ObjectOrder order, Amendment amendment) =>
        Change(order, amendment.Number, amendment.Name, amendment.Folder, amendment.Attributes);

    /// <summary>An empty text leaves its field as it is.</summary>
    private static ObjectOrder Change(
        ObjectOrder order, string number, string name, string folder, IDictionary<string, string> attributes) =>
        order with
        {
            Number = number.Length > 0 ? number : order.Number,
            Name = name.Length > 0 ? name : order.Name,
            Folder = folder.Length > 0 ? folder : order.Folder,
            Attributes = [.. attributes.UnionBy(order.Attributes, attribute => attribute.Key)],
        };

    private static GuardedObject Describe(Version version, ObjectOrder order, InitialData data)
    {
        var guarded = version.ToGuarded();
        guarded.Subject.Details.MergeFrom(data.Extra);
        guarded.Subject.Details["number"] = order.Number;
        guarded.Subject.Details["name"] = order.Name;
        guarded.Subject.Details["folder"] = order.Folder;
        guarded.Attributes.MergeFrom(order.Attributes.ToDictionary());
        return guarded;
    }

    private static async Task ValidateAsync(
        Session session, List<Version> created, List<ObjectOrder> orders, List<string> problems)
    {
        var catalog = await TypeStore.LoadAsync(session);
        var folders = await FolderStore.ReadTreeAsync(session);
        var keys = orders.Column(order => NameKey.Of(order.Number));
        var taken = await MasterStore.TakenKeysAsync(session, keys);
        var claimants = keys.Zip(created).ToLookup(claim => claim.First, claim => claim.Second);
        foreach (var (version, order, key) in created.Zip(orders, keys))
        {
            if (key.Length > 0)
            {
                var cannot = $"{version.Number} cannot have the number {order.Number}";
                if (taken.Contains(key))
                {
                    problems.Add($"{cannot}: the enterprise has it.");
                }
                else if (claimants[key].FirstOrDefault(other => other.Id != version.Id) is { } twin)
                {
                    problems.Add($"{cannot}: {twin.Number} wants it too.");
                }

                problems.Attempt(() => PartNumber.Parse(order.Number));
            }

            var type = catalog[version.Type];
            problems.Attempt(() => _ = folders[order.Folder]);
            problems.Attempt(() =>
                type.RequireComplete(version.Number, type.Amend(version.Attributes, order.Attributes)));
        }
    }
}
