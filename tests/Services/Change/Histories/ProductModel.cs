namespace Plm.Tests.Change.Histories;

/// <summary>The rules of merging, closing off and picking, as plainly as they can be said.</summary>
public sealed class ProductModel
{
    private readonly List<Revision> _released = [];

    /// <summary>In the order of release.</summary>
    public List<Revision> Released(string number, string view = Unit.Design) =>
        _released.FindAll(one => one.Number == number && one.View == view);

    public Revision Latest(string number) => Released(number).FindLast(one => one.IsInMainSeries);

    public void Release(Revision draft)
    {
        var basis = draft.Source ?? Latest(draft.Number);
        var lines = new Dictionary<string, int>(basis?.Lines ?? []);
        foreach (var (child, quantity) in draft.Edits)
        {
            lines[child] = quantity;
        }

        draft.Lines = lines.Where(line => line.Value > 0).ToDictionary();
        draft.Drawing ??= basis?.Drawing;
        if (draft.View == Unit.Shop)
        {
            foreach (var scope in basis.Approved.Keys)
            {
                draft.Approved.TryAdd(scope, [.. basis.Approved[scope].Except(ClaimedAfter(basis, scope))]);
            }
        }

        _released.Add(draft);
    }

    /// <summary>The revision stays next in line for the units that it had given up.</summary>
    public void Correct(Revision revision, Span span)
    {
        var givenUp = revision.Approved.GetValueOrDefault(span.Scope, []).Intersect(ClaimedAfter(revision, span.Scope));
        revision.Approved[span.Scope] = [.. span.Values, .. givenUp];
    }

    /// <summary>Each part of the unit, and its revision or null.</summary>
    public SortedDictionary<string, Revision> Build(Unit unit)
    {
        var parts = new SortedDictionary<string, Revision>(StringComparer.Ordinal);
        var waiting = new Stack<string>([unit.EndItem]);
        while (waiting.TryPop(out var number))
        {
            parts[number] = Pick(Released(number, unit.View), unit) ?? Pick(Released(number), unit);
            foreach (var child in parts[number]?.Lines.Keys.ToList() ?? [])
            {
                waiting.Push(child);
            }
        }

        return parts;
    }

    private Revision Pick(List<Revision> revisions, Unit unit)
    {
        (string Scope, int Value)[] facts = [(unit.EndItem, unit.Serial), (Span.Days, unit.Year)];
        List<bool> Verdicts(Revision revision) =>
        [
            .. from fact in facts
               where revision.Approved.ContainsKey(fact.Scope)
               select revision.Approved[fact.Scope].Except(ClaimedAfter(revision, fact.Scope)).Contains(fact.Value),
        ];

        var left = revisions.FindAll(one => !Verdicts(one).Contains(false));
        return left.FindLast(one => Verdicts(one).Count > 0) ?? left.FindLast(one => !one.IsOneOff);
    }

    private IEnumerable<int> ClaimedAfter(Revision revision, string scope) =>
        Released(revision.Number, revision.View)
            .SkipWhile(one => one != revision)
            .Skip(1)
            .SelectMany(later => later.Approved.GetValueOrDefault(scope, []));
}
