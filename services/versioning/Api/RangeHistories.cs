using Google.Protobuf.WellKnownTypes;
using Plm.Versioning.Editing;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Api;

/// <summary>The ranges that versions have had, with who changed them and why.</summary>
internal static class RangeHistories
{
    public static async Task<ListEffectivityHistoryResponse> ForUserAsync(
        Session session, VersionId id, NumberReader numbers)
    {
        var periods = await RangeStore.HistoryAsync(session, [id.Value]);
        var named = periods.SelectMany(period => new[] { period.Stamp.Scope.EndItem, period.ChangeId });
        var readable = await numbers.OfAsync(session, named.OfType<MasterId>());
        var answer = new ListEffectivityHistoryResponse();
        foreach (var period in periods)
        {
            var message = MessageOf(period, readable.Find(period.Stamp.Scope.EndItem));
            if (period.ChangeId is { } changeId)
            {
                message.Change = readable.Find(changeId) ?? ReadableNumbers.Restricted;
                message.Reason = readable.Has(changeId) ? period.Reason : "";
            }

            answer.Periods.Add(message);
        }

        return answer;
    }

    public static async Task<ListRangeHistoriesResponse> ForServiceAsync(Session session, long[] versionIds)
    {
        var periods = await RangeStore.HistoryAsync(session, versionIds);
        var messages = periods.Select(period =>
            new EffectivityPeriod(MessageOf(period, endItem: null)) { ChangeId = period.ChangeId.OrZero() });
        return new()
        {
            Periods = { messages },
            DecliningIds = { await RangeStore.DecliningAsync(session, versionIds) },
        };
    }

    private static EffectivityPeriod MessageOf(RangePeriod period, string? endItem) => new()
    {
        VersionId = period.VersionId.Value,
        Stamp = period.Stamp.ToMessage(endItem),
        StartTime = period.Since.ToTimestamp(),
        EndTime = period.Until?.ToTimestamp(),
        Author = period.Author,
        Reason = period.Reason,
    };
}
