using Plm.Platform.Text;
using Plm.Versioning.Iterations;
using Plm.Versioning.Objects;
using Plm.Versioning.V1;

namespace Plm.Versioning.Structures;

/// <summary>Edits the lines of a working copy.</summary>
internal sealed class LineEditor(Finder finder, AccessGate gate, CycleCheck cycles, WorkingCopies copies)
{
    public async Task<EditLinesResponse> EditAsync(Session session, EditLinesRequest request)
    {
        var adds = request.Edits.Any(edit => edit.Operation == LineOperation.Add || edit.AddSubstitutes.Count > 0);
        if (adds)
        {
            await CycleCheck.TakeTurnAsync(session);
        }

        var parent = (await finder.LockAsync(session, [request.Parent ?? new ObjectRef()])).Named[0];
        parent.RequireWorkingCopy("edit");
        await gate.RequireAsync(session.Call, Permissions.Modify, [parent]);
        var edits = request.Edits.Column(edit => edit.Clone());
        var references = edits.SelectMany(PartsNamedBy).ToList();
        references.ForEach(reference => reference.Sandbox = parent.Sandbox);
        var named = await finder.ReadAsync(session, references);
        named.Named.ForEach(child => parent.RequireReaches(child));
        var children = new VersionIndex(named.Named);
        var lines = (await LineStore.LoadAsync(session, [parent.IterationId]))[parent.IterationId].ToList();
        foreach (var edit in edits)
        {
            Apply(lines, edit, parent, children);
        }

        await copies.EditAsync(
            session, [parent], open => LineStore.ReplaceAsync(session, [(open[0].IterationId, lines)]));
        if (adds)
        {
            await cycles.VerifyAsync(session, [parent]);
        }

        parent = (await VersionStore.ReloadAsync(session, [parent], session.Call.User))[0];
        var stored = (await LineStore.LoadAsync(session, [parent.IterationId]))[parent.IterationId];
        var numbers = await finder.ReadableNumbersAsync(session, stored.SelectMany(line => line.Parts));
        return new EditLinesResponse
        {
            Parent = parent,
            Lines = { stored.Select(line => line.ToMessage(numbers)) },
            Warnings =
            {
                DesignatorList.Warnings(
                    stored.Where(l => numbers.ContainsKey(l.ChildId)).Select(l => (numbers[l.ChildId], l))),
            },
        };
    }

    private static IEnumerable<ObjectRef> PartsNamedBy(LineEdit edit) =>
        [edit.Child ?? new ObjectRef(), .. edit.AddSubstitutes, .. edit.RemoveSubstitutes];

    private static void Apply(List<BomLine> lines, LineEdit edit, ObjectVersion parent, VersionIndex parts)
    {
        var child = parts.Find(edit.Child)!;
        if (PartsNamedBy(edit)
            .Select(parts.Find).Append(parent).FirstOrDefault(v => !v!.TypePath.Contains("part")) is { } other)
        {
            throw Refuse.Invalid($"Lines join parts, and {other.Number} is a {other.Type}.");
        }

        switch (edit.Operation)
        {
            case LineOperation.Add:
                lines.Add(
                    Amend(new(0, child.IdentityId, Quantity.One, Units.Each, "", "", AttributeSet.None), edit, parts));
                break;
            case LineOperation.Set:
                var index = IndexOf(lines, edit, parent, child);
                lines[index] = Amend(lines[index], edit, parts);
                break;
            case LineOperation.Remove:
                lines.RemoveAt(IndexOf(lines, edit, parent, child));
                break;
            default:
                throw Refuse.Field("the operation", "add, set or remove", $"{edit.Operation}");
        }
    }

    private static BomLine Amend(BomLine line, LineEdit edit, VersionIndex parts) => line with
    {
        Quantity = edit.HasQuantity ? Quantity.Parse(edit.Quantity) : line.Quantity,
        Unit = edit.HasUnit ? Units.Parse(edit.Unit) : line.Unit,
        FindNumber = edit.HasFindNumber ? Names.Prose("the find number", edit.FindNumber) : line.FindNumber,
        Designators = edit.HasDesignators ? Names.Prose("the designators", edit.Designators) : line.Designators,
        NotFitted = edit.HasNotFitted ? edit.NotFitted : line.NotFitted,
        Substitutes = IdSet.Of(line.Substitutes.Ids
            .Except(edit.RemoveSubstitutes.Select(part => parts.Find(part)!.IdentityId))
            .Concat(edit.AddSubstitutes.Select(part => parts.Find(part)!.IdentityId))),
        Attributes = AttributeSet.Of(edit.Attributes
            .Select(one =>
                KeyValuePair.Create(Names.Label("an attribute's name", one.Key), Names.Prose(one.Key, one.Value)))
            .UnionBy(line.Attributes.ToDictionary(), one => one.Key)),
    };

    private static int IndexOf(List<BomLine> lines, LineEdit edit, ObjectVersion parent, ObjectVersion child)
    {
        var fitting = lines.FindAll(
            line => line.ChildId == child.IdentityId && (edit.LineId == 0 || line.Id == edit.LineId));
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
