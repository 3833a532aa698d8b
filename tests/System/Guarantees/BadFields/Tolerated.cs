using System.IO.Enumeration;

namespace Plm.Tests.Guarantees.BadFields;

/// <summary>
/// The bad values that an RPC may accept. Every other one must be refused. A field is named as in
/// <c>EditLines.edits.unit</c>, where * stands for any text.
/// </summary>
internal static class Tolerated
{
    private static readonly Flaw[] AnyLine = [Flaw.Gibberish];
    private static readonly Flaw[] AnyText = [Flaw.Gibberish, Flaw.TooLong, Flaw.NulCharacter];
    private static readonly Flaw[] Anything = Enum.GetValues<Flaw>();

    private static readonly (Flaw[] Flaws, string[] Fields)[] ByDesign =
    [
        // People choose these names and words.
        (AnyLine,
        [
            "*.name", "*.display_name", "*.title", "*.label", "*.description", "*.comment", "*.note", "*.password",
            "*.path", "*.folder", "*.domain", "*.file_name", "*.owner.id", "*.reservations.type",
            "DeleteSandbox.sandbox", "DeleteView.view", "*Effectivity.reason", "CorrectRanges.reason",
            "AcceptEvents.reason", "CreateBaseline.structure.configuration.change",
            "CreateChange.number", "CreateObjects.objects.number", "CreateView.parent", "MoveDomain.parent",
            "ImportBom*.root", "EditLines.edits.attributes", "EditLines.edits.designators",
            "EditLines.edits.find_number", "EditLines.edits.unit", "SearchObjects.text", "WatchEvents.pattern",
            "MoveFolder.new_path", "RenameView.view", "RaiseEvent.values", "SetWebhook.pattern",
            "AddComment.text", "ListActions.folders", "SearchEvents.actor", "SearchEvents.subject",
        ]),

        // An id or a cached etag is only ever compared with others, and these files' names only appear in messages.
        (AnyText,
        [
            "*.request_id", "Refresh.keys.etag", "ApplyConfiguration.file_name", "LoadLinks.file_name",
            "ReadSheet.file_name",
        ]),

        // What a caller has seen is only compared with what is stored.
        (Anything, ["*.seen.*", "*.seen_*"]),

        // A filter that nothing matches gives an empty answer, and removing what is not there does nothing.
        (Anything,
        [
            "ListCopies.sandbox", "ListCopies.user", "ListEntries.owner.*", "ListEntries.principal",
            "ListProcesses.member", "ListProcesses.team", "ListProcesses.template", "ListReservations.holders",
            "ListReservations.type", "ListWorkItems.assignee", "SearchObjects.checked_out_by",
            "ChangeSandboxMembers.remove", "DismissNotifications.ids", "CheckGranted.reservations.holder",
            "Unreserve.reservations.holder", "SearchEvents.version_ids",
        ]),

        // These answer "no" or "deleted" about an object that does not exist.
        (Anything, ["HasAccess.question.objects.*", "FilterObjects.question.objects.*", "Refresh.keys.*_id"]),

        // A token of digits is a place past the last page, a position before the first is the start, and an amount
        // may be negative.
        ([Flaw.TooLong], ["*.page_token"]),
        ([Flaw.Negative], ["*Events.after_position", "Calculate.calculations.amount"]),

        // The sound request gives these no part to play: a locale is for dates, an update reads what its mask names,
        // and a reference to a child or an end item writes nothing to that object.
        (Anything,
        [
            "*.locale", "UpdateUser.user.email", "UpdateUser.user.groups", "UpdateUser.user.organization",
            "Calculate.scope.ranges", "Calculate.container", "Calculate.calculations.left",
            "Calculate.calculations.right", "*.context.etag", "*.child.etag", "*.replacement.etag",
            "*_substitutes.etag", "CreateBaseline.structure.top.etag", "CopyEntries.source.etag",
            "ReplaceDomains.sources.object.etag", "EditLines.edits.line_id", "GetDomain.id",
            "SimulateRules.*.etag", "CreateRule.rule.etag", "*.change.view", "CompleteWorkItem.password",
            "ControlProcess.event",
        ]),

        // These name an object that the write does not change.
        (AnyText,
        [
            "EditBaseline.put.etag", "Merge.pairs.source.etag", "RaiseEvent.object.etag", "RemoveLinks.objects.etag",
            "ReportAccess.question.objects.etag", "AddComment.object.etag", "SetWatching.object.etag",
        ]),

        // Promotion requests and change items are in no view.
        (AnyText, ["GetPromotion.request.view", "RecalculateIndicators.changes.view"]),

        // A password is read only where it is asked for: not of an administrator, nor at a gate that wants none.
        (AnyText, ["SetPassword.current_password", "Vote.password"]),

        // Only answers fill these.
        (Anything, ["*.reservations.expire_time", "*Entries.entries.owner.*", "CreateDelegation.delegation.id"]),
    ];

    /// <summary>What ought to be refused, and is not. Take a field off this list when its check is written.</summary>
    private static readonly (Flaw[] Flaws, string[] Fields)[] Unchecked =
    [
        (Anything,
        [
            "*.assumed.*", "ListCopies.role", "IsAncestor.domain", "EditLines.edits.*.sandbox",
            "*.query.parts.view", "*.query.parts.sandbox", "*.query.documents.view", "*.query.documents.sandbox",
            "CheckInSandbox.objects.sandbox", "RemoveFromSandbox.objects.sandbox",
        ]),
    ];

    /// <summary>
    /// The RPCs for which no sound request is known. A spoiled one must still not make a service fail, but its refusal
    /// shows nothing about the field.
    /// </summary>
    public static readonly string[] WithoutSoundRequest =
    [
        // The server has no OpenID Connect provider.
        "BeginOpenIdSignIn", "FinishOpenIdSignIn",

        // An event is parked only after its follower has failed on it, and here none fails.
        "RetryParkedEvent",
    ];

    public static IEnumerable<string> UncheckedFields => Unchecked.SelectMany(entry => entry.Fields);

    public static bool Covers(Rpc rpc, Spoiling spoiling)
    {
        // An etag is a condition on a write.
        if (spoiling.Flaw == Flaw.Unusual || (rpc.IsRead && spoiling.Field.FullName == "plm.common.v1.ObjectRef.etag"))
        {
            return true;
        }

        return Matching(ByDesign.Concat(Unchecked), rpc, spoiling).Any();
    }

    /// <summary>Those of <see cref="UncheckedFields"/> that excuse a spoiling.</summary>
    public static IEnumerable<string> Excuses(Rpc rpc, Spoiling spoiling) =>
        spoiling.Flaw == Flaw.Unusual ? [] : Matching(Unchecked, rpc, spoiling);

    private static IEnumerable<string> Matching(
        IEnumerable<(Flaw[] Flaws, string[] Fields)> entries, Rpc rpc, Spoiling spoiling)
    {
        var field = $"{rpc.Method.Name}.{spoiling.DottedPath}";
        return entries.Where(entry => entry.Flaws.Contains(spoiling.Flaw))
            .SelectMany(entry => entry.Fields)
            .Where(pattern => FileSystemName.MatchesSimpleExpression(pattern, field, ignoreCase: false));
    }
}
