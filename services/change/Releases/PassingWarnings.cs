using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Releases;

/// <summary>
/// The warnings of reservations and variances. Those come and go while a preview's basis stays the same, so they are
/// worked out afresh even for a preview that was signed.
/// </summary>
internal sealed class PassingWarnings(Peers peers, GovernedLinks governed)
{
    public async Task RefreshAsync(Session session, ReleasePlan plan, PreviewReleaseResponse preview, DateOnly today)
    {
        List<ReleaseWarning> warnings =
        [
            .. preview.NamedWarnings.Where(one => one.Name is not (WarningNames.Reserved or WarningNames.EndsVariance)),
            .. await ReservedAsync(session.Call, plan),
            .. VarianceWarnings.Of(plan, preview.EndItems, await LinksUnderVarianceAsync(session, plan), today),
        ];
        preview.NamedWarnings.Clear();
        preview.NamedWarnings.Add(WarningMessages.InOrder(warnings));
    }

    private async Task<List<GovernedLink>> LinksUnderVarianceAsync(Session session, ReleasePlan plan)
    {
        var masterIds = plan.Results.Select(result => result.MasterId)
            .Where(id => plan.Revisions[id].Any(one => one.Indicators.Contains(IndicatorRules.Variance)))
            .Distinct()
            .ToArray();
        return masterIds.Length == 0 ? [] : await governed.ToMastersAsync(session, masterIds);
    }

    /// <summary>On the direct routes the commit itself refuses, so only a review needs the warning.</summary>
    private async Task<IEnumerable<ReleaseWarning>> ReservedAsync(Call call, ReleasePlan plan)
    {
        if (plan.Results.Count == 0 || plan.Lead is null)
        {
            return [];
        }

        var request = new ListReservationsRequest
        {
            Objects = { plan.Results.Select(one => ObjectRef.ToVersion(one.Id)) },
        };
        var client = new ReservationService.ReservationServiceClient(peers.AsSystem(call));
        return
            from held in await Pages.CollectAsync(request, client.ListReservationsAsync, page => page.Reservations)
            where held is { Enforced: true, WorkflowOverride: false }
            let text = $"{held.Holder} has reserved {held.Object.Describe()}, so the release would wait as an incident."
            select WarningMessages.Warning(
                WarningNames.Reserved, text, plan.Results.Where(one => one.Number == held.Object.Number));
    }
}
