using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Platform.Events;
using Plm.Platform.Text;

namespace Plm.Change.Indicators;

/// <summary>Values that administrators give to indicators. The indicators themselves follow from the event.</summary>
internal sealed class IndicatorOverrides(VersioningPeer versioning)
{
    public const string EventName = "indicator-overridden";

    /// <summary>Returns how many versions the request names.</summary>
    public async Task<int> SetAsync(Session session, OverrideIndicatorRequest request)
    {
        Validate(request);
        var comment = Names.Prose("the comment", request.Comment);
        var versions = (await versioning.GetCurrentAsync(session.Call, new() { Objects = { request.Objects } }))
            .DistinctBy(version => version.Id)
            .ToList();
        if (versions.Find(version => version.IsChangeItem() || version.Sandbox.Length > 0) is { } other)
        {
            throw Refuse.Invalid($"{other.Label} has no indicators. Name parts or documents outside any sandbox.");
        }

        if (request.Value == IndicatorValue.Auto)
        {
            await OverrideStore.RemoveAsync(session, versions.Column(version => version.Id), [request.Indicator]);
        }
        else
        {
            var isOn = request.Value == IndicatorValue.On;
            await OverrideStore.PutAsync(session, versions, request.Indicator, isOn, comment);
        }

        var details = new Dictionary<string, string>
        {
            ["indicator"] = request.Indicator,
            ["value"] = Words.Of(request.Value),
            ["comment"] = comment,
        };
        await session.LogAsync(EventName, versions.Select(version => version.ToSubject()), details);
        return versions.Count;
    }

    public async Task<ListIndicatorOverridesResponse> ListAsync(Session session, ListIndicatorOverridesRequest request)
    {
        var (page, next) = new Page(request.PageSize, request.PageToken)
            .Cut(await OverrideStore.AllAsync(session), given => $"{Page.KeyOf(given.VersionId)} {given.Indicator}");
        var versions = await versioning.FindAsync(session.Call, page.Select(given => given.VersionId));
        var overrides =
            from given in page
            join version in versions on given.VersionId equals version.Id
            select new IndicatorOverride
            {
                Number = version.Number,
                Revision = version.Revision,
                View = version.View,
                Indicator = given.Indicator,
                Value = given.IsOn ? IndicatorValue.On : IndicatorValue.Off,
                User = given.User,
                Comment = given.Comment,
            };
        return new() { Overrides = { overrides }, NextPageToken = next };
    }

    private static void Validate(OverrideIndicatorRequest request)
    {
        if (request.Objects.Count == 0)
        {
            throw Refuse.Invalid("Name at least one object.");
        }

        if (!IndicatorRules.All.Contains(request.Indicator))
        {
            throw Refuse.Field("the indicator", $"one of {string.Join(", ", IndicatorRules.All)}", request.Indicator);
        }

        if (request.Value is not (IndicatorValue.On or IndicatorValue.Off or IndicatorValue.Auto))
        {
            throw Refuse.Field("the value", "on, off or auto", $"{request.Value}");
        }

        if (request is { Indicator: IndicatorRules.Variance, Value: IndicatorValue.Off })
        {
            throw Refuse.Invalid(
                "The indicator variance cannot be turned off, since BOMs would then hide an approved variance. "
                + "End the variance instead.");
        }
    }
}
