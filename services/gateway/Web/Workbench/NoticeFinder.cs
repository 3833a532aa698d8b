using Plm.Change.V1;
using Plm.Client;
using Plm.Gateway.Web.Controls;
using Plm.Gateway.Web.Structures;

namespace Plm.Gateway.Web.Workbench;

/// <summary>Where an edit goes.</summary>
/// <param name="Plan">For a released assembly, its notice and units.</param>
/// <param name="Question">What the user must be told and agree to first. Empty if nothing.</param>
internal sealed record NoticeTarget(NoticePlan? Plan = null, string Question = "");

/// <summary>
/// Finds the notice for an edit in a structure. No edit goes into one that the user has not seen named.
/// </summary>
internal sealed class NoticeFinder(PlmClient api, WorkbenchMemory memory, Choice shown, string top)
{
    public async Task<NoticeTarget> FindAsync(ObjectVersion assembly)
    {
        if (assembly.IsOpenDraft() && !shown.Has("change") && !shown.Has("sandbox"))
        {
            var holder = await GetAsync(ObjectRef.ToVersion(assembly.ChangeId));
            var own = Describe(holder.Results.Where(link => link.Object.Id == assembly.Id));
            return new(Question: $"{assembly.Label} is a draft of {holder.Object.Number}, \"{holder.Object.Name}\" by "
                + $"{holder.Object.Owner}, for {Optional.Text(own) ?? "every unit"}. Your edit goes into that notice. "
                + "For a notice of your own, first show a unit or the state released.");
        }

        if (!LineWriter.NeedsNotice(assembly, shown))
        {
            return new();
        }

        await RequireLastReleasedAsync(assembly);
        var notice = shown.Has("change") ? await GetAsync(new() { Number = shown["change"] }) : null;
        if (notice is not null && memory.Plans.TryGetValue(KeyOf(shown["change"]), out var known)
            && known.Planned == Describe(notice.Results))
        {
            return new(known.Plan);
        }

        return new(
            await ProposeAsync(notice),
            $"{assembly.Label} is released, so your edit goes into a draft under a change notice.");
    }

    public async Task<bool> HasDraftAsync(NoticePlan plan, ObjectVersion assembly) => plan.Notice.Length > 0
        && (await GetAsync(new() { Number = plan.Notice })).Results.Select(link => link.Object)
            .Any(draft => draft.IsOpenDraft() && (draft.MasterId, draft.View) == (assembly.MasterId, assembly.View));

    public async Task RememberAsync(NoticePlan plan) =>
        memory.Plans[KeyOf(plan.Notice)] = (plan, Describe((await GetAsync(new() { Number = plan.Notice })).Results));

    private static string Describe(IEnumerable<ChangeLink> results) =>
        string.Join(
            "; ", results.SelectMany(link => link.Details.Planned).Select(stamp => stamp.Describe()).Distinct());

    private (string, string) KeyOf(string notice) => (NameKey.Of(notice), NameKey.Of(top));

    private async Task<ChangeItem> GetAsync(ObjectRef notice) =>
        (await api.Changes.GetChangeAsync(new() { Change = notice })).Change;

    /// <summary>The service would refuse too, but only once the notice had been made.</summary>
    private async Task RequireLastReleasedAsync(ObjectVersion assembly)
    {
        var revisions = await api.Objects
            .GetObjects(new() { Objects = { ObjectRef.ToVersion(assembly.Id) }, AllRevisions = true })
            .CollectAsync(part => part.Objects);
        var later = revisions.SkipWhile(one => one.Id != assembly.Id).Skip(1)
            .LastOrDefault(one => one.View == assembly.View
                && one is { OneOffOf: 0, SetAside: false, Lifecycle.Effective: true });
        if (later is not null)
        {
            throw Refuse.Invalid(
                $"A change starts from {later.Label}, which was released after {assembly.Revision}. Show a unit "
                    + $"that has it, or make a one-off on the page of {assembly.Label}.");
        }
    }

    /// <summary>Starts from the units of the notice that is shown, or else from the unit that is.</summary>
    private async Task<NoticePlan> ProposeAsync(ChangeItem? notice)
    {
        var endItem = Optional.Text(shown["context"])
            ?? (shown.Has("unit") ? top : await NoticePlan.OnlyEndItemAsync(api, top));
        var planned = notice?.Results.SelectMany(link => link.Details.Planned)
            .FirstOrDefault(
                stamp => endItem.Length == 0 || stamp.ContextId == 0 || NameKey.Same(stamp.Context, endItem));
        var fromUnit = new TypedRanges
        {
            Kind = shown.Kind,
            Ranges = shown.Has("unit") ? $"{shown["unit"]}.." : "",
            Context = endItem,
        };
        return new() { Notice = shown["change"], Units = planned is null ? fromUnit : TypedRanges.From(planned) };
    }
}
