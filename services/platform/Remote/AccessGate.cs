using System.Collections.Concurrent;
using Plm.Access.V1;

namespace Plm.Platform.Remote;

/// <summary>
/// Asks access what the caller may do: by class first, and by object only where the class leaves it open.
/// </summary>
public sealed class AccessGate(Peers peers)
{
    private const int Capacity = 100_000;

    private readonly ConcurrentDictionary<(long Revision, string User, string Permission, ObjectClass), ClassVerdict>
        _verdicts = new();

    /// <summary>One answer for each object, in order.</summary>
    public Task<bool[]> AllowsAsync(Call call, string permission, IReadOnlyList<ObjectVersion> objects) =>
        AllowsAsync(call, permission, objects, AccessTarget.Of);

    public async Task<bool[]> AllowsAsync<T>(
        Call call, string permission, IReadOnlyList<T> objects, Func<T, AccessTarget> targetOf)
    {
        if (call.IsService)
        {
            return objects.Column(_ => true);
        }

        var (classes, classOf) = Classify(objects, targetOf);
        var verdicts = await DecideAsync(call, permission, classes);
        var allowed = classOf.Column(index => verdicts[index] == ClassVerdict.Allowed);
        var open = Enumerable.Range(0, objects.Count)
            .Where(i => verdicts[classOf[i]] is ClassVerdict.IfGranted or ClassVerdict.IfOwnedOrGranted).ToList();
        if (open.Count > 0)
        {
            var answers = await AllowsUserAsync(call, permission, open.ConvertAll(index => objects[index]), targetOf);
            foreach (var (index, answer) in open.Zip(answers))
            {
                allowed[index] = answer;
            }
        }

        return allowed;
    }

    /// <summary>Asks afresh about the call's user, even when a service is calling on their behalf.</summary>
    public Task<IReadOnlyList<bool>> AllowsUserAsync(
        Call call, string permission, IReadOnlyList<ObjectVersion> objects) =>
        AllowsUserAsync(call, permission, objects, AccessTarget.Of);

    public async Task<IReadOnlyList<bool>> AllowsUserAsync<T>(
        Call call, string permission, IReadOnlyList<T> objects, Func<T, AccessTarget> targetOf)
    {
        var (classes, classOf) = Classify(objects, targetOf);
        var request = new DecideObjectsRequest { User = call.User, Permission = permission, Classes = { classes } };
        request.Objects.Add(objects.Select(targetOf).Select((target, index) => new ObjectFacts
        {
            Id = target.Id,
            OriginalId = target.OriginalId,
            Owner = target.Owner,
            Phase = target.Phase,
            ClassIndex = classOf[index],
        }));
        return (await Client(call).DecideObjectsAsync(request)).Allowed;
    }

    /// <summary>
    /// The versions on which ad hoc entries give the caller a permission, for lists to put into their SQL.
    /// </summary>
    public async Task<IReadOnlyList<ObjectFacts>> GrantsAsync(Call call, string permission) =>
        (await Client(call).ListGrantsAsync(new() { User = call.User, Permission = permission })).Grants;

    public async Task<List<ObjectVersion>> FilterAsync(
        Call call, string permission, IReadOnlyList<ObjectVersion> objects)
    {
        var allowed = await AllowsAsync(call, permission, objects);
        return [.. objects.Where((_, index) => allowed[index])];
    }

    /// <summary>
    /// Refuses unless the caller has the permission on all. The refusal names one, so all must be readable.
    /// </summary>
    public async Task RequireAsync(Call call, string permission, IReadOnlyList<ObjectVersion> objects)
    {
        var refused = Array.IndexOf(await AllowsAsync(call, permission, objects), false);
        if (refused >= 0)
        {
            throw Refuse.NotAuthorized(call.User, permission, objects[refused].ToSubject());
        }
    }

    public async Task<ClassVerdict[]> DecideAsync(Call call, string permission, List<ObjectClass> classes)
    {
        var keys = classes.Column(objectClass => (call.PolicyRevision, call.User, permission, objectClass));
        var verdicts = keys.Column(key => _verdicts.GetValueOrDefault(key));
        if (!verdicts.Contains(ClassVerdict.Unspecified))
        {
            return verdicts;
        }

        var answer = await Client(call).DecideClassesAsync(
            new DecideClassesRequest { User = call.User, Permission = permission, Classes = { classes } });
        if (_verdicts.Count > Capacity)
        {
            _verdicts.Clear();
        }

        foreach (var (key, verdict) in keys.Zip(answer.Verdicts))
        {
            _verdicts[key] = verdict;
        }

        return [.. answer.Verdicts];
    }

    /// <summary>The distinct classes of the objects, and for each object the index of its class.</summary>
    private static (List<ObjectClass> Classes, int[] ClassOf) Classify<T>(
        IReadOnlyList<T> objects, Func<T, AccessTarget> targetOf)
    {
        var classes = new List<ObjectClass>();
        var classOf = new int[objects.Count];
        var indexes = new Dictionary<(long DomainId, string Type, string State), int>();
        for (var position = 0; position < objects.Count; position++)
        {
            var (domainId, typePath, state) = targetOf(objects[position]);
            var key = (domainId, typePath is [.., var type] ? type : "", state);
            if (indexes.TryAdd(key, classes.Count))
            {
                classes.Add(new() { DomainId = domainId, TypePath = { typePath }, State = state });
            }

            classOf[position] = indexes[key];
        }

        return (classes, classOf);
    }

    private DecisionService.DecisionServiceClient Client(Call call) => new(peers.AsSystem(call));
}
