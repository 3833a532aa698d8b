using Plm.Platform.Text;
using Plm.Versioning.Catalog;
using Plm.Versioning.Storage;

namespace Plm.Versioning.Editing;

/// <summary>Creates objects, each with its first version.</summary>
internal sealed class Creation(AccessGate gate, FirstStamps stamps)
{
    /// <param name="session">The session.</param>
    /// <param name="orders">What to create.</param>
    /// <param name="sandbox">Where to create it, or null for the enterprise.</param>
    public async Task<List<Version>> CreateAsync(
        Session session, IReadOnlyList<ObjectOrder> orders, SandboxName? sandbox = null)
    {
        var catalog = await TypeStore.HoldAsync(session, orders.Select(order => order.Type));
        var folders = await FolderStore.HoldAsync(session, orders.Select(order => order.Folder));
        var ids = await IdSequence.DrawAsync(session, 3 * orders.Count);
        var views = await ViewStore.HoldAsync(session);

        var accepted = orders.Select(order => Accept(order, catalog)).ToList();
        accepted = accepted.ConvertAll(one => Place(one, views, sandbox));
        var numbers = await NumberAsync(session, accepted);
        var drafts = new List<VersionDraft>(orders.Count);
        foreach (var (one, number) in accepted.Zip(numbers))
        {
            one.Type.RequireComplete(number, one.Attributes);
            drafts.Add(Draft(one, number, folders[one.Order.Folder], sandbox, catalog, ids));
        }

        var versions = await stamps.StartAsync(session, drafts);
        await gate.RequireAsync(session.Call, Permissions.Create, versions);
        var withTeams = versions.Where((_, index) => drafts[index].Team is not null).ToList();
        await gate.RequireAsync(session.Call, Permissions.Administer, withTeams);

        await MasterStore.InsertAsync(session, drafts);
        await VersionStore.InsertAsync(session, versions);
        await IterationStore.InsertFirstAsync(session, versions);
        await stamps.AnnounceAsync(session, versions, "created");
        return versions;
    }

    private static Accepted Accept(ObjectOrder order, TypeCatalog catalog)
    {
        var type = catalog[order.Type.Length > 0 ? order.Type : "part"];
        if (type.IsAbstract)
        {
            throw Refuse.Invalid($"No object has the type {type.Name} itself.");
        }

        return new Accepted(
            order,
            type,
            order.Number.Length > 0 ? PartNumber.Parse(order.Number) : null,
            Names.Prose("the name", order.Name),
            type.Amend(AttributeSet.None, order.Attributes));
    }

    private static Accepted Place(Accepted one, ViewTree views, SandboxName? sandbox)
    {
        var view = ViewOf(one.Order, one.Type, views);
        if (sandbox is not null && one.Type.Path.IsChangeItem)
        {
            throw Refuse.Invalid("A sandbox holds parts and documents.");
        }

        return one with { View = view };
    }

    private static ViewName? ViewOf(ObjectOrder order, KnownType type, ViewTree views) =>
        order.View.Trim().ToLowerInvariant() switch
        {
            "" when type.Path.IsPart => ViewTree.Default,
            "" or ViewTree.None => null,
            _ => views.Parse(order.View),
        };

    /// <summary>A number for each. Counters are taken in one order, so that two requests cannot deadlock.</summary>
    private static async Task<List<PartNumber>> NumberAsync(Session session, List<Accepted> accepted)
    {
        var givenKeys = accepted.Select(one => one.Number?.Key).OfType<string>().ToHashSet();
        var unnumbered = accepted.FindAll(one => one.Number is null);
        if (unnumbered.Find(one => one.Type.Numbering is null) is { } lacking)
        {
            throw Refuse.Invalid($"Give a number: the type {lacking.Type.Name} has no numbering pattern.");
        }

        var drawn = new Dictionary<string, Queue<PartNumber>>();
        var wanted = unnumbered.CountBy(one => one.Type.Numbering!);
        foreach (var (pattern, count) in wanted.OrderBy(one => one.Key, StringComparer.Ordinal))
        {
            drawn[pattern] = new(await CounterStore.DrawAsync(session, new NumberPattern(pattern), count, givenKeys));
        }

        var numbers = new List<PartNumber>(accepted.Count);
        foreach (var one in accepted)
        {
            numbers.Add(one.Number ?? drawn[one.Type.Numbering!].Dequeue());
        }

        return numbers;
    }

    private static VersionDraft Draft(
        Accepted one, PartNumber number, FolderNode folder, SandboxName? sandbox, TypeCatalog catalog, IdSequence ids)
    {
        var name = one.Name.Length > 0 ? one.Name : number.Text;
        var master = new Master(ids.NextMaster(), number, name, one.Type.Path, folder.DomainId) { Sandbox = sandbox };
        var filing = new Filing(folder.Path, folder.Container, InheritsDomain: true)
        {
            ConfiguredAs = folder.ConfiguredAs,
        };
        var place = RevisionLabels.First(one.Type, catalog);
        return new(ids.NextVersion(), ids.NextIteration(), master, filing, place, one.Attributes)
        {
            View = one.View,
            Team = one.Order.Team.Length > 0 ? one.Order.Team.Trim() : null,
        };
    }

    /// <summary>An order whose texts have been checked. It may still lack a number.</summary>
    private sealed record Accepted(
        ObjectOrder Order, KnownType Type, PartNumber? Number, string Name, AttributeSet Attributes)
    {
        public ViewName? View { get; init; }
    }
}
