using Plm.Client;
using Plm.Gateway.Web.Basics;
using Plm.Gateway.Web.Structures;
using Plm.Versioning.V1;

namespace Plm.Gateway.Web.Workbench;

/// <summary>Some edits of one assembly's lines.</summary>
/// <param name="Description">For the undo button, as in "the quantity of BOLT-4".</param>
/// <param name="Assembly">The assembly's row.</param>
/// <param name="Edits">The edits.</param>
public sealed record LineWork(string Description, GridRow Assembly, List<LineEdit> Edits)
{
    /// <summary>The parts to create first.</summary>
    public List<NewObject> NewParts { get; init; } = [];

    public static List<Line> LinesOf(GridRow assembly) =>
        [.. assembly.Children.Where(child => !child.IsRemoved).Select(child => child.Row.ToLine())];
}

/// <summary>
/// Sends edits to where an assembly can take them: a notice's draft, a sandbox's copy or a check-out.
/// </summary>
internal sealed class LineWriter(WebSession session, UndoHistory undo)
{
    private PlmClient Api => session.Plm;

    /// <summary>Whether the edit would put the assembly under a notice, so that the user must say which.</summary>
    public static bool NeedsNotice(ObjectVersion assembly, Choice shown) =>
        !shown.Has("sandbox") && !assembly.IsOpenDraft() && assembly.Lifecycle.NeedsRevising();

    /// <summary>Why the user cannot edit an assembly's lines here. Null if they can.</summary>
    public static string? Obstacle(OpenVersion assembly, Choice shown)
    {
        var version = assembly.Version;
        var needed = version switch
        {
            { Sandbox: "" } when shown.Has("sandbox") => ActionNames.CheckOutToSandbox,
            _ when NeedsNotice(version, shown) => ActionNames.Draft,
            _ => ActionNames.Edit,
        };
        if (shown.IsOfThePast)
        {
            return "This shows the past. Take the baseline or the time out of the bar to edit.";
        }

        if (shown.Has("view") && !NameKey.Same(version.View, shown["view"]))
        {
            return $"{version.Number} has no {shown["view"]} version, so this would edit the one of {version.View}. "
                + "Make a view version first, under Revisions on its page.";
        }

        return version switch
        {
            _ when assembly.May(needed) => null,
            { WorkingCopy: false, CheckedOutBy.Length: > 0 } =>
                $"{version.CheckedOutBy} has {version.Label} checked out.",
            { Lifecycle.Locked: true } => $"{version.Label} is being reviewed.",
            { Sandboxed: true } => $"{version.Label} is checked out to a sandbox.",
            _ => $"You may not edit the lines of {version.Label}.",
        };
    }

    /// <summary>What shows edits. A question for a unit or a state picks what is released, and hides them.</summary>
    public static Choice InWork(Choice shown, string notice)
    {
        var inWork = shown.Without("unit", "kind", "context", "date", "state");
        return notice.Length > 0 && !NameKey.Same(notice, shown["change"]) ? inWork.With("change", notice) : inWork;
    }

    /// <summary>Returns the configuration in which the edit shows.</summary>
    public async Task<Choice> WriteAsync(LineWork work, ObjectVersion assembly, Choice shown, NoticePlan? plan)
    {
        var notice = await NoticeOfAsync(assembly, shown, plan);
        var sandbox = Optional.Text(assembly.Sandbox) ?? shown["sandbox"];
        var request = new EditLinesRequest
        {
            Parent = new() { Id = assembly.Id, Change = notice },
            Edits = { work.Edits },
            Effectivity = plan?.Units.Read(),
        };
        await CreatePartsAsync(work, assembly, sandbox);
        if (sandbox.Length > 0 && assembly.Sandbox.Length == 0)
        {
            var copied = await Api.Sandboxes.CheckOutToSandboxAsync(
                new() { Sandbox = sandbox, Objects = { ObjectRef.ToVersion(assembly.Id) } });
            request.Parent = ObjectRef.ToVersion(copied.Objects[0].Id);
        }

        var checksOut = notice.Length == 0 && sandbox.Length == 0 && !assembly.WorkingCopy;
        var answer =
            await (checksOut ? CheckOutAndEditAsync(request) : Api.Structures.EditLinesAsync(request).ResponseAsync);
        var edited = new ObjectRef { Id = answer.Parent.Id, Change = notice };
        undo.Push(work.Description, edited, work.Edits, LineWork.LinesOf(work.Assembly), answer.Lines);
        session.Warn(answer.Warnings);
        return InWork(shown, notice);
    }

    public async Task UndoAsync(BomTree tree)
    {
        var description = undo.NextIn(tree);
        await undo.UndoAsync(tree, request => Api.Structures.EditLinesAsync(request).ResponseAsync);
        session.Tell($"Undid {description}.");
    }

    /// <summary>Empty for an edit outside any notice.</summary>
    private async Task<string> NoticeOfAsync(ObjectVersion assembly, Choice shown, NoticePlan? plan)
    {
        if (plan is not null)
        {
            return await plan.OpenAsync(Api);
        }

        if (shown.Has("sandbox") || !assembly.IsOpenDraft())
        {
            return shown["change"];
        }

        return (await Api.GetAsync(ObjectRef.ToVersion(assembly.ChangeId))).Number;
    }

    private async Task CreatePartsAsync(LineWork work, ObjectVersion assembly, string sandbox)
    {
        if (work.NewParts.Count > 0)
        {
            await Api.Objects.CreateObjectsAsync(
                new() { Objects = { work.NewParts }, Folder = assembly.Folder, Sandbox = sandbox });
            work.NewParts.Clear();
        }
    }

    private async Task<EditLinesResponse> CheckOutAndEditAsync(EditLinesRequest request)
    {
        await Api.Objects.CheckOutAsync(new() { Objects = { request.Parent } });
        try
        {
            return await Api.Structures.EditLinesAsync(request);
        }
        catch (PlmException refusal) when (refusal.Reason != ErrorReason.Unspecified)
        {
            await Api.Objects.UndoCheckOutAsync(new() { Objects = { request.Parent } });
            throw;
        }
    }
}
