using static Plm.Common.V1.ActionNames;

namespace Plm.Lifecycle.Model;

/// <summary>
/// Which actions are open to one user on one version. Each service still judges the action itself, and a test holds
/// this to what they do.
/// </summary>
internal sealed record Offer(ObjectVersion Version, Catalog Catalog, string User, IReadOnlyList<string> Held)
{
    public bool IsAdministrator { get; init; }

    /// <summary>All the object's versions, whoever may read them.</summary>
    public IReadOnlyList<ObjectVersion> Revisions { get; init; } = [];

    /// <summary>The permissions that the user has on all those, of the ones that a write to them all needs.</summary>
    public IReadOnlyList<string> HeldOnAll { get; init; } = [];

    /// <summary>Another user's enforced reservation refuses this one's writes.</summary>
    public bool IsReservedByOther { get; init; }

    /// <summary>The user is a reviewer or promoter at the gate that the version is at.</summary>
    public bool IsVoter { get; init; }

    /// <summary>Who started the review that a change item is in. Null when it is in none.</summary>
    public string? Submitter { get; init; }

    public bool MayCreateBaselines { get; init; }

    private LifecycleStamp Stamp => Version.Lifecycle;

    private StateDefinition State => Catalog.StateOf(Stamp);

    private bool IsInSandbox => Version.Sandbox.Length > 0;

    private bool IsAtRest => Version.CheckedOutBy.Length == 0 && !Stamp.Locked;

    /// <summary>It can get a new iteration, once someone checks it out.</summary>
    private bool IsInWork => IsAtRest && !Stamp.NeedsRevising() && Version is { SetAside: false, Sandboxed: false };

    private bool CanSetState => Version is { CheckedOutBy: "", SetAside: false } && !IsInSandbox && !IsReservedByOther;

    /// <summary>Setting the state alone takes a version out of the review that holds it.</summary>
    private bool CanChangeState => CanSetState && Stamp.LeadId == 0;

    public IEnumerable<string> Actions()
    {
        (string Name, bool IsOpen)[] reading =
        [
            (Download, Has(Permissions.Download)),
            (CaptureBaseline, MayCreateBaselines && Version.IsPart() && !IsInSandbox),
            (Vote, Stamp.AtGate && IsVoter),
            (Grant, Has(Permissions.ChangePermissions)),
            (Administer, Has(Permissions.Administer)),
        ];
        var writing = IsReservedByOther || Version.Terminal
            ? []
            : Editing().Concat(Version.IsChangeItem() ? OfChangeItem() : OfDesign());
        return reading.Concat(writing).Where(action => action.IsOpen).Select(action => action.Name);
    }

    /// <summary>An administrator may set any state, and is offered the usual ones first.</summary>
    public IEnumerable<string> SettableStates()
    {
        if (!Has(Permissions.SetState) || !CanSetState || Version.IsChangeItem())
        {
            return [];
        }

        var any = Catalog.Of(Stamp).States.OrderBy(state => state.Locked).Select(state => state.Key);
        return State.Targets(TransitionKinds.SetState)
            .Union(IsAdministrator ? any : [])
            .Where(state => state != Version.State && !BypassesNotice(state));
    }

    /// <summary>Only its notice releases a draft.</summary>
    private bool BypassesNotice(string target) =>
        Version.IsOpenDraft() && Catalog.Of(Stamp).Find(target) is { Released: true };

    private bool Has(string permission) => Held.Contains(permission);

    private bool Leads(string kind) => State.Targets(kind).Count > 0;

    private (string Name, bool IsOpen)[] Editing()
    {
        var mayEdit = Has(Permissions.Modify) && (Version.WorkingCopy || IsInWork);
        return
        [
            (CheckOut, Has(Permissions.Modify) && IsInWork),
            (CheckIn, Has(Permissions.Modify) && Version.WorkingCopy),
            (UndoCheckOut, Version.WorkingCopy || (Version.CheckedOutBy.Length > 0 && Has(Permissions.Administer))),
            (Edit, mayEdit),
            (EditFiles, mayEdit && Has(Permissions.ModifyContent)),
            (EditTeam, Has(Permissions.Administer) && Catalog.Of(Stamp).IsAdvanced && !IsInSandbox),
        ];
    }

    private (string Name, bool IsOpen)[] OfDesign()
    {
        var isSettled = IsAtRest && !IsInSandbox && !Version.SetAside;
        var mayRevise = Has(Permissions.Revise) && isSettled && !Version.IsOpenDraft();
        var isLatest = Version.RevisionOrder > 0
            && !Revisions.Any(other => other.View == Version.View && other.RevisionOrder > Version.RevisionOrder);
        var mayTakeOn = Has(Stamp.NeedsRevising() || Version.SetAside ? Permissions.Revise : Permissions.Modify);
        var isUnlocked = Revisions.All(one => !one.Lifecycle.Locked);
        var isAtNoGate = Revisions.All(one => !one.Lifecycle.AtGate);
        var mayMove = Has(Permissions.SetState) && CanChangeState;
        var isDeletable = IsAtRest && !Stamp.NeedsRevising() && !Version.Sandboxed && !Version.IsOpenDraft();
        var canBePromoted = State.Targets(TransitionKinds.Promote) is [var next, ..] && !BypassesNotice(next);
        var isPastFirstState = Catalog.Of(Stamp).States[0] != State;
        return
        [
            (Retire, Has(Permissions.Delete) && IsInWork && Version.Iteration > 1),
            (Delete, Has(Permissions.Delete) && HeldOnAll.Contains(Permissions.Read) && isDeletable),
            (Revise, mayRevise && isLatest && Leads(TransitionKinds.Revise)),
            (OneOff, mayRevise && Leads(TransitionKinds.Revise)),
            (Branch, Has(Permissions.NewViewVersion) && Version.View.Length > 0 && !IsInSandbox && !Version.SetAside),
            (CheckOutToSandbox, mayTakeOn && isSettled && (isLatest || Version.IsOpenDraft())),
            (Reserve, Has(Permissions.Modify) || Has(Permissions.Revise)),
            (Rename, HeldOnAll.Contains(Permissions.ModifyIdentity) && isUnlocked && Version.OriginalId == 0),
            (Retype, HeldOnAll.Contains(Permissions.Administer) && isUnlocked && !IsInSandbox),
            (ActionNames.Move, Has(Permissions.ChangeContext) && isAtNoGate),
            (ChangeDomain, Has(Permissions.ChangeDomain) && isAtNoGate),
            (SetRanges, Has(Permissions.Modify) && !Stamp.Locked && !IsInSandbox && !Version.SetAside),
            (Draft, mayTakeOn && !Stamp.Locked && !IsInSandbox && !Version.IsOpenDraft()),
            (RequestPromotion, mayTakeOn && isSettled && !Version.IsOpenDraft() && CanBePromotedOnRequest()),
            (SubmitToGate, Has(Permissions.Modify) && isSettled && State.Gate is not null),
            (Promote, mayMove && canBePromoted && (State.Gate is null || Stamp.AtGate)),
            (Demote, mayMove && isPastFirstState && (IsAdministrator || !Stamp.Frozen)),
            (Deny, mayMove && Stamp.AtGate),
            (SetState, SettableStates().Any()),
            (Drop, Has(Permissions.Administer) && CanChangeState && !Stamp.NeedsRevising() && Stamp.Template != ""),
            (Reassign, Has(Permissions.Administer) && CanChangeState),
        ];
    }

    private bool CanBePromotedOnRequest() => Leads(TransitionKinds.Promote) && State.Gate is null;

    private (string Name, bool IsOpen)[] OfChangeItem()
    {
        var isPromotion = Version.TypePath.Contains("promotion-request");
        var isTask = Version.TypePath.Contains("change-task");
        var isOpen = !Stamp.Locked && !Stamp.Frozen && !isPromotion;
        var answersForIt = Version.Owner == User || Has(Permissions.SetState);
        var isApprovedVariance = Version.TypePath.Contains("variance") && Version.State == "approved";
        var canStart = Leads(isTask ? TransitionKinds.Promote : TransitionKinds.Lock) && State.Workflow.Length == 0;
        return
        [
            (EditChange, isOpen && Has(Permissions.Modify)),
            (Submit, isOpen && Has(Permissions.Modify) && canStart),
            (Withdraw, Submitter is not null && !isTask && (answersForIt || Submitter == User)),
            (Cancel, isApprovedVariance ? Has(Permissions.SetState) : answersForIt && !Stamp.Frozen && !isPromotion),
            (EndVariance, answersForIt && isApprovedVariance),
        ];
    }
}
