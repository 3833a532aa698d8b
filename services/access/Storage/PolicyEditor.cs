using Google.Protobuf;
using Plm.Access.Decisions;
using Plm.Access.Model;
using Plm.Platform.Events;

namespace Plm.Access.Storage;

/// <summary>The one way to change the policy: edit a copy under its lock, then store and log the difference.</summary>
internal sealed class PolicyEditor(Database database, PolicyCache cache)
{
    /// <param name="session">The transaction.</param>
    /// <param name="edit">Gets the copy, and the policy as it was, by which to judge the caller.</param>
    public async Task<List<Alteration>> EditAsync(Session session, Action<Policy, Evaluator> edit)
    {
        var before = await cache.HeldAsync(session, await PolicyStore.LockAsync(session));
        var policy = before.Policy.Copy();
        edit(policy, before);
        var changes = Alteration.Between(before.Policy.Facts(), policy.Facts());
        changes.AddRange(policy.RenamedSince(before.Policy));
        if (changes.Count > 0)
        {
            await PolicyStore.SaveAsync(session, before.Policy.ToData(), policy.ToData());
        }

        await session.LogAsync(changes);
        return changes;
    }

    public Task<T> EditOnceAsync<T>(Call call, IMessage request, Func<Policy, Evaluator, T> edit)
        where T : IMessage<T>, new() => database.WriteOnceAsync(call, request, async session =>
        {
            var answer = new T();
            await EditAsync(session, (policy, before) => answer = edit(policy, before));
            return answer;
        });

    /// <summary>Keeps the policy from changing until the transaction ends.</summary>
    public async Task<Evaluator> HoldAsync(Session session) =>
        await cache.HeldAsync(session, await PolicyStore.HoldAsync(session));
}
