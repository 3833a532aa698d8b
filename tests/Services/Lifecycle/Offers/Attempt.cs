using Plm.Access.V1;
using Plm.Client;
using Plm.Platform.Errors;
using Plm.Versioning.V1;
using static Plm.Common.V1.ActionNames;

namespace Plm.Tests.Lifecycle.Offers;

/// <summary>The real call behind each action, with nothing wrong in what is entered.</summary>
internal sealed class Attempt(OfferScene offers, PlmClient by, ObjectRef target)
{
    public static readonly string[] OnChangeItems = [EditChange, Submit, Withdraw, Cancel, EndVariance];

    /// <summary>All but administer, which stands for a permission and for no one call.</summary>
    public static readonly string[] OnParts =
    [
        .. typeof(ActionNames).GetFields().Select(field => (string)field.GetRawConstantValue())
            .Except([.. OnChangeItems, Administer]),
    ];

    /// <summary>After these, every other action finds the object as it was.</summary>
    public static readonly string[] Harmless =
        [Download, Edit, EditFiles, ActionNames.Rename, ActionNames.Grant, EditChange];

    private Scene Scene => offers.Scene;

    public Task SetStateAsync(string state) =>
        by.Lifecycle.SetStateAsync(new() { Objects = { target }, State = state }).ResponseAsync;

    public async Task RunAsync(string action) => await (action switch
    {
        Download => by.Files.DownloadFile(new() { Object = target, Name = "a.txt" }).CollectAsync(part => part.Data),
        CheckOut => by.Objects.CheckOutAsync(new() { Objects = { target } }).ResponseAsync,
        CheckIn => by.Objects.CheckInAsync(new() { Objects = { target } }).ResponseAsync,
        UndoCheckOut => by.Objects.UndoCheckOutAsync(new() { Objects = { target } }).ResponseAsync,
        Edit => InWorkingCopyAsync(
            () => by.Objects.EditObjectsAsync(new() { Edits = { new ObjectEdit { Object = target } } }).ResponseAsync),
        EditFiles => InWorkingCopyAsync(() => by.UploadAsync(target, "b.txt", new MemoryStream([2]))),
        Retire => by.Iterations.RollUpAsync(new() { Targets = { new IterationChoice { Object = target } } })
            .ResponseAsync,
        Revise => by.Objects.ReviseAsync(new() { Objects = { target } }).ResponseAsync,
        OneOff => by.Objects.ReviseAsync(new() { Objects = { target }, OneOff = true }).ResponseAsync,
        Branch => by.Views.CreateViewVersionsAsync(new() { Objects = { target }, View = "Manufacturing" })
            .ResponseAsync,
        CheckOutToSandbox => CheckOutToSandboxAsync(),
        Reserve => ReserveAsync(),
        ActionNames.Rename => by.Objects.RenameObjectsAsync(
            new() { Renames = { new Plm.Versioning.V1.Rename { Object = target, Name = offers.NewName() } } })
            .ResponseAsync,
        Retype => by.Objects.RetypeObjectsAsync(new() { Objects = { target }, Type = Scene["~cast"] }).ResponseAsync,
        Move => by.Folders.MoveObjectsAsync(new() { Objects = { target }, Folder = Scene[OfferScene.OpenFolder] })
            .ResponseAsync,
        ChangeDomain => by.Folders.AssignDomainAsync(
            new() { Targets = { new DomainHolder { Object = target } }, Domain = Scene["/~aside"] })
            .ResponseAsync,
        Delete => by.Objects.DeleteObjectsAsync(new() { Objects = { target } }).ResponseAsync,
        SetRanges => by.Effectivity.SetEffectivityAsync(
            new() { Objects = { target }, Effectivity = Scene.Serial("Top", "1-"), Reason = "Late" })
            .ResponseAsync,
        CaptureBaseline => by.Baselines.CreateBaselineAsync(
            new() { Name = offers.NewName(), Structure = new() { Top = target } }).ResponseAsync,
        Draft => by.Changes.AddResultsAsync(new() { Change = await offers.NoticeAsync(), Objects = { target } })
            .ResponseAsync,
        RequestPromotion => RequestPromotionAsync(),
        SubmitToGate => by.Lifecycle.SubmitAsync(new() { Objects = { target } }).ResponseAsync,
        Vote => by.Lifecycle.VoteAsync(new() { Objects = { target }, Vote = "approve" }).ResponseAsync,
        Promote => by.Lifecycle.PromoteAsync(new() { Objects = { target } }).ResponseAsync,
        Demote => by.Lifecycle.DemoteAsync(new() { Objects = { target } }).ResponseAsync,
        Deny => by.Lifecycle.DenyAsync(new() { Objects = { target } }).ResponseAsync,
        Drop => by.Lifecycle.DropAsync(new() { Objects = { target } }).ResponseAsync,
        Reassign => by.Lifecycle.ReassignAsync(
            new() { Objects = { target }, Template = "reviewed", PreserveState = true }).ResponseAsync,
        EditTeam => by.Lifecycle.AugmentAsync(
            new() { Objects = { target }, Role = new() { Name = "reviewer", Members = { "user:admin" } } })
            .ResponseAsync,
        ActionNames.Grant => by.AdHoc.AddEntriesAsync(new()
        {
            Objects = { target },
            Entries = { new AdHocEntry { Principal = "user:admin", Permissions = { "read" } } },
        }).ResponseAsync,
        EditChange => by.Changes.EditChangeAsync(new() { Change = target, Title = offers.NewName() }).ResponseAsync,
        Submit => by.Changes.SubmitChangeAsync(new() { Change = target, Approvers = { "admin" } }).ResponseAsync,
        Withdraw => by.Changes.WithdrawChangeAsync(new() { Change = target }).ResponseAsync,
        Cancel => by.Changes.CancelChangeAsync(new() { Change = target }).ResponseAsync,
        EndVariance => by.Changes.EndVarianceAsync(new() { Change = target }).ResponseAsync,
        _ => throw new ArgumentException($"Say which call {action} stands for.", nameof(action)),
    });

    private async Task InWorkingCopyAsync(Func<Task> edit)
    {
        if ((await by.GetAsync(target)).WorkingCopy)
        {
            await edit();
            return;
        }

        await by.Objects.CheckOutAsync(new() { Objects = { target } });
        try
        {
            await edit();
        }
        finally
        {
            await by.Objects.UndoCheckOutAsync(new() { Objects = { target } });
        }
    }

    private async Task CheckOutToSandboxAsync()
    {
        var sandbox = offers.NewName();
        await Scene.Admin.Sandboxes.CreateSandboxAsync(
            new() { Name = sandbox, Members = { OfferScene.Users.Select(user => Scene.Prefix + user) } });
        await by.Sandboxes.CheckOutToSandboxAsync(new() { Sandbox = sandbox, Objects = { target } });
    }

    /// <summary>A denial is an answer, and counts here as a refusal.</summary>
    private async Task ReserveAsync()
    {
        var request = new ReserveRequest { Reservations = { new Reservation { Object = target } } };
        if ((await by.Reservations.ReserveAsync(request)).Grants[0] is { Granted: false } denial)
        {
            throw new RefusalException(ErrorReason.Locked, denial.Reason).ToRpcException();
        }
    }

    private async Task RequestPromotionAsync() => await by.Promotions.RequestPromotionAsync(new()
    {
        Objects = { target },
        State = (await by.GetAsync(target)).State == "released" ? "obsolete" : "released",
        Approvers = { "admin" },
        Folder = Scene[OfferScene.OpenFolder],
    });
}
