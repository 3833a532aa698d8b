using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Platform.Events;

namespace Plm.Change.Impacts;

/// <summary>Has the delegates apply a released notice's results to the objects of their own types.</summary>
internal sealed class ObjectImpactApplier(Database database, ImpactDelegates delegates)
{
    /// <summary>What a delegate fails to apply is kept, and the next attempt goes on from that call.</summary>
    public async Task ApplyAsync(Call call, ObjectVersion notice)
    {
        var (settings, unapplied) = await database.ReadAsync(call, async session =>
            (await SettingsStore.LoadAsync(session), await ObjectImpactStore.UnappliedAsync(session, notice.Id)));
        await AfterRelease.ForEachAsync(
            unapplied.GroupBy(one => one.Effect.Delegate),
            owed => ApplyOwedAsync(call, settings.ImpactDelegates.GetValueOrDefault(owed.Key), notice, owed));
    }

    private static async Task LogAsync(
        Session session, ObjectVersion notice, List<ObjectEffect> effects, List<bool> applied)
    {
        foreach (var ofOneObject in effects.Zip(applied).GroupBy(one => one.First.Impacted, one => one.Second))
        {
            var details = new Dictionary<string, string>
            {
                ["impacted"] = ofOneObject.Key,
                ["delegate"] = effects[0].Delegate,
                ["applied"] = $"{ofOneObject.Count(isApplied => isApplied)}",
                ["declined"] = $"{ofOneObject.Count(isApplied => !isApplied)}",
            };
            await session.LogAsync("impact-applied", [notice.ToSubject()], details);
        }
    }

    /// <summary>A delegate that has been removed since applies nothing, and the event says so.</summary>
    private async Task ApplyOwedAsync(
        Call call, ImpactDelegate? hook, ObjectVersion notice, IEnumerable<(int Position, ObjectEffect Effect)> owed)
    {
        var isSplit = hook is { OneAtATime: true };
        foreach (var batch in owed.GroupBy(one => isSplit ? one.Effect.ImpactedId : 0))
        {
            var effects = batch.Select(one => one.Effect).ToList();
            var applied = hook is { Impacted: not null }
                ? await AskAsync(call, hook, notice, effects)
                : effects.ConvertAll(_ => false);
            await database.WriteAsync(call, async session =>
            {
                if (await ObjectImpactStore.MarkAppliedAsync(session, notice.Id, batch.Column(one => one.Position)))
                {
                    await LogAsync(session, notice, effects, applied);
                }
            });
        }
    }

    private async Task<List<bool>> AskAsync(
        Call call, ImpactDelegate hook, ObjectVersion notice, List<ObjectEffect> effects)
    {
        try
        {
            return await delegates.ApplyAsync(call, hook, notice, effects);
        }
        catch (RefusalException refusal)
        {
            throw new RefusalException(
                ErrorReason.Unavailable,
                $"{notice.Number} is released, but a delegate has not applied it. {refusal.Message}");
        }
    }
}
