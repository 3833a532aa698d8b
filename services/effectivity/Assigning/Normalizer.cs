using Plm.Effectivity.Formats;
using Plm.Effectivity.Model;
using Plm.Versioning.V1;
using WrittenEffectivity = Plm.Common.V1.Effectivity;

namespace Plm.Effectivity.Assigning;

/// <summary>Turns effectivity as users write it into stamps.</summary>
internal sealed class Normalizer(VersioningPeer versioning, FormatFinder formats)
{
    public async Task<List<EffectivityStamp>> NormalizeAsync(Call call, IReadOnlyList<WrittenEffectivity> given)
    {
        var scopes = await ScopesAsync(call, given);
        var formatOf = await formats.ForAsync(call, scopes);
        var stamps = new List<EffectivityStamp>();
        foreach (var (scope, written) in scopes.Zip(given))
        {
            RequireContext(scope);
            var format = scope.Kind == EffectivityKind.Date ? new DateFormat(written.Locale) : formatOf(scope);
            stamps.Add(RangeSet.Parse(format, written.Ranges).ToStamp(scope));
        }

        return stamps;
    }

    /// <summary>The stamp that takes away a version's ranges of a kind and context.</summary>
    public async Task<EffectivityStamp> ClearedAsync(Call call, WrittenEffectivity given)
    {
        var scope = (await ScopesAsync(call, [given]))[0];
        RequireContext(scope);
        return new(scope) { Cause = RangeCause.Cleared };
    }

    /// <summary>Stamps with a kind and a context, and no ranges yet.</summary>
    public async Task<EffectivityStamp[]> ScopesAsync(Call call, IReadOnlyList<WrittenEffectivity> given)
    {
        var request = new GetObjectsRequest
        {
            Objects = { given.Select(written => written.Context).OfType<ObjectRef>() },
            LatestReadable = true,
        };
        var endItems = new VersionLookup(request.Objects.Count > 0 ? await versioning.GetAsync(call, request) : []);
        return given.Column(written => written.Context is not null && endItems.Find(written.Context) is { } endItem
            ? new EffectivityStamp { Kind = written.Kind, ContextId = endItem.MasterId, Context = endItem.Number }
            : new EffectivityStamp { Kind = written.Kind });
    }

    private static void RequireContext(EffectivityStamp scope)
    {
        if (scope is { Kind: > EffectivityKind.Date, ContextId: 0 })
        {
            throw Refuse.Invalid($"A {Words.Name(scope.Kind)} needs a context: the end item.");
        }
    }
}
