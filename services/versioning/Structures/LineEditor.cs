using Plm.Platform.Events;
using Plm.Platform.Text;
using Plm.Versioning.Objects;
using Plm.Versioning.V1;

namespace Plm.Versioning.Structures;

/// <summary>Edits the lines of a working copy.</summary>
internal sealed class LineEditor(Finder finder, AccessGate gate, CycleCheck cycles)
{
    public async Task<EditLinesResponse> EditAsync(Session session, EditLinesRequest request)
    {
        var adds = request.Edits.Any(edit => edit.Operation == LineOperation.Add);
        if (adds)
        {
            await CycleCheck.TakeTurnAsync(session);
        }

        var parent = (await finder.LockAsync(session, [request.Parent ?? new ObjectRef()])).Named[0];
        parent.RequireWorkingCopy("edit");
        await gate.RequireAsync(session.Call, Permissions.Modify, [parent]);
        var named = await finder.ReadAsync(session, request.Edits.Column(edit => edit.Child ?? new ObjectRef()));
        var children = new VersionIndex(named.Named);
        var lines = (await LineStore.LoadAsync(session, [parent.IterationId]))[parent.IterationId].ToList();
        foreach (var edit in request.Edits)
        {
            Apply(lines, edit, parent, children.Find(edit.Child)!);
        }

        await LineStore.ReplaceAsync(session, [(parent.IterationId, lines)]);
        if (adds)
        {
            await cycles.VerifyAsync(session, [parent.MasterId]);
        }

        await VersionStore.TouchAsync(session, [parent]);
        await session.LogAsync("modified", [parent.ToSubject()]);
        var stored = (await LineStore.LoadAsync(session, [parent.IterationId]))[parent.IterationId];
        var numbers = await finder.ReadableNumbersAsync(session, stored.Select(line => line.ChildId));
        return new EditLinesResponse
        {
            Parent = (await VersionStore.ReloadAsync(session, [parent], session.Call.User))[0],
            Lines = { stored.Select(line => line.ToMessage(numbers.GetValueOrDefault(line.ChildId))) },
        };
    }

    private static void Apply(List<BomLine> lines, LineEdit edit, ObjectVersion parent, ObjectVersion child)
    {
        switch (edit.Operation)
        {
            case LineOperation.Add
                when new[] { parent, child }.FirstOrDefault(v => !v.TypePath.Contains("part")) is { } other:
                throw Refuse.Invalid($"Lines join parts, and {other.Number} is a {other.Type}.");
            case LineOperation.Add:
                lines.Add(
                    Amend(new BomLine(0, child.MasterId, Quantity.One, Units.Each, "", "", AttributeSet.None), edit));
                break;
            case LineOperation.Set:
                var index = IndexOf(lines, edit, parent, child);
                lines[index] = Amend(lines[index], edit);
                break;
            case LineOperation.Remove:
                lines.RemoveAt(IndexOf(lines, edit, parent, child));
                break;
            default:
                throw Refuse.Field("the operation", "add, set or remove", $"{edit.Operation}");
        }
    }

    private static BomLine Amend(BomLine line, LineEdit edit) => line with
    {
        Quantity = edit.HasQuantity ? Quantity.Parse(edit.Quantity) : line.Quantity,
        Unit = edit.HasUnit ? Units.Parse(edit.Unit) : line.Unit,
        FindNumber = edit.HasFindNumber ? Names.Prose("the find number", edit.FindNumber) : line.FindNumber,
        Designators = edit.HasDesignators ? Names.Prose("the designators", edit.Designators) : line.Designators,
    };

    private static int IndexOf(List<BomLine> lines, LineEdit edit, ObjectVersion parent, ObjectVersion child)
    {
        var fitting = lines.FindAll(
            line => line.ChildId == child.MasterId && (edit.LineId == 0 || line.Id == edit.LineId));
        var choices = string.Join(", ", fitting.Select(line => $"{line.Id} ({line.Amount})"));
        return fitting.Count switch
        {
            0 => throw new RefusalException(
                ErrorReason.NotFound, $"{parent.Label} has no such line for {child.Number}."),
            1 => lines.IndexOf(fitting[0]),
            _ => throw new RefusalException(ErrorReason.InvalidField, $"{child.Number} is on several lines: {choices}.")
            {
                Remedy = "Name one by its id, with --line.",
            },
        };
    }
}
