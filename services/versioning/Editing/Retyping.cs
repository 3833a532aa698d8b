using Plm.Platform.Events;
using Plm.Versioning.Catalog;
using Plm.Versioning.Storage;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Editing;

/// <summary>
/// Changes the type that all revisions of an object share. No iteration changes, so every value that one has must mean
/// the same under the new type.
/// </summary>
internal sealed class Retyping(Locker locker, AccessGate gate)
{
    private const string Action = "change the type of";

    public async Task<List<Version>> RetypeAsync(Session session, VersionRef[] references, string typeName)
    {
        var catalog = await TypeStore.HoldAsync(session, [typeName]);
        var type = catalog[typeName];
        var found = await locker.LockObjectsAsync(session, references);

        // Access rules and change policies go by the type.
        await found.RequireOnAllRevisionsAsync(gate, session.Call, Permissions.Administer);
        if (found.AllRevisions.Find(version => version.Lifecycle.IsLocked) is { } locked)
        {
            throw locked.Cannot(ErrorReason.Locked, Action, $"it is {locked.State}");
        }

        var changing = found.Named.Where(one => one.Type.Name != type.Name).DistinctBy(one => one.MasterId).ToList();
        var values = await ContentStore.AttributeValuesEverAsync(session, changing.Select(one => one.MasterId));
        foreach (var version in changing)
        {
            RequireSameFamily(version, type);
            RequireValuesFit(version, values[version.MasterId], catalog[version.Type], type);
        }

        await MasterStore.SetTypeAsync(session, changing.Select(version => version.MasterId), type.Name);
        await VersionStore.TouchAsync(session, changing.SelectMany(version => found.Revisions[version.MasterId]));
        await session.LogAsync("retyped", changing.Select(version => new Subject(version.ToSubject())
        {
            Type = type.Name,
            Details = { ["previous_type"] = version.Type.Name },
        }));
        return found.Named;
    }

    private static void RequireSameFamily(Version version, KnownType type)
    {
        if (version.OriginalId is not null)
        {
            version.RequireOutsideSandbox(Action);
        }

        if (version.Type.IsChangeItem || version.Type.Steps[0] != type.Path.Steps[0])
        {
            throw version.Cannot(
                ErrorReason.InvalidField, Action, "a part stays a part, a document a document, and a change as it is");
        }
    }

    private static void RequireValuesFit(
        Version version, IEnumerable<(string Name, string Value)> values, KnownType before, KnownType after)
    {
        foreach (var (name, value) in values)
        {
            var old = before.Attributes.FirstOrDefault(attribute => attribute.Name == name);
            var next = after.Attributes.FirstOrDefault(attribute => attribute.Name == name);
            var isDefinedAlike = (old?.Kind, old?.Unit) == (next?.Kind, next?.Unit)
                && (old?.Choices ?? []).SequenceEqual(next?.Choices ?? []);
            if (!isDefinedAlike && next?.TryParse(value) != value)
            {
                throw version.Cannot(
                    ErrorReason.InvalidField,
                    Action,
                    $"its {name} is or was {Refuse.Quote(value)}, which the type {after.Name} does not take",
                    $"Give that type an attribute {name} that does.");
            }
        }
    }
}
