using Plm.Change.V1;

namespace Plm.Tests.Change.Histories;

/// <summary>
/// A random history of one product, played by commands on the server and in the model. T uses A and B, and U uses B.
/// A uses X and Y, and B uses X. The spare S comes and goes, and A and X have drawings.
/// </summary>
public sealed class History
{
    private const string Spare = "S";
    private const int MostOpenNotices = 3;

    private static readonly Dictionary<string, string[]> Children = new()
    {
        ["T"] = ["A", "B"],
        ["U"] = ["B"],
        ["A"] = ["X", "Y"],
        ["B"] = ["X"],
        ["X"] = [],
        ["Y"] = [],
        [Spare] = [],
    };

    private static readonly Dictionary<string, string> Drawings = new() { ["A"] = "DA", ["X"] = "DX" };

    /// <summary>A and X come up most, so that notices meet.</summary>
    private static readonly string[] Changing = ["A", "A", "A", "X", "X", "B", "Y", "T"];

    private readonly Scene _scene;
    private readonly Random _random;
    private readonly ProductModel _model = new();
    private readonly List<string> _commands = [];
    private readonly List<Notice> _open = [];
    private readonly Referee _referee;
    private int _counter = 1;

    private History(Scene scene, int seed)
    {
        _scene = scene;
        _random = new(seed);
        _referee = new(scene, _model, _commands);
    }

    public int Foretold => _referee.Foretold;

    /// <summary>The kinds of step that were played.</summary>
    public SortedSet<string> Played { get; } = [];

    private IEnumerable<Revision> Drafts => _open.SelectMany(notice => notice.Drafts);

    public static async Task<History> PlayAsync(int seed, int steps)
    {
        var history = new History(await Scene.OnAsync(), seed);
        await history.BeginAsync();
        for (var step = 0; step < steps; step++)
        {
            await history.StepAsync();
        }

        while (history._open.Count > 0)
        {
            await history.ReleaseAsync();
        }

        return history;
    }

    private async Task BeginAsync()
    {
        await _scene.ImportAsync([.. Children.SelectMany(part => part.Value.Select(one => $"{part.Key} {one} 1"))]);
        await RunAsync($"create ~{Spare}");
        foreach (var (part, drawing) in Drawings)
        {
            await RunAsync($"create ~{drawing} --type document", $"state set released ~{drawing}");
            await RunAsync($"checkout ~{part}", $"link add ~{part} ~{drawing} --kind describes", $"checkin ~{part}");
            _model.Release(new() { Number = drawing, Id = (await _scene.GetAsync(drawing)).Id });
        }

        var fromTheFirst = new Span("T", 1, null);
        await RunAsync($"state set released ~T ~U ~{Spare} --recursive", $"effectivity set ~X {fromTheFirst.Options}");
        foreach (var (part, children) in Children)
        {
            var first = new Revision
            {
                Number = part,
                Id = (await _scene.GetAsync(part)).Id,
                Edits = children.ToDictionary(child => child, _ => 1),
                Drawing = Drawings.TryGetValue(part, out var drawing) ? _model.Latest(drawing) : null,
            };
            first.Plan(part == "X" ? [fromTheFirst] : []);
            _model.Release(first);
        }

        await _referee.BeginAsync();
    }

    private Task StepAsync() => _random.Next(12) switch
    {
        _ when _open.Count == MostOpenNotices => ReleaseAsync(),
        < 3 when _open.Count > 0 => ReleaseAsync(),
        3 when _open.Count > 0 => CancelAsync(),
        4 => PromoteAsync(),
        5 or 6 => CorrectAsync(),
        7 => DraftOneOffAsync(),
        8 => DraftViewVersionAsync(),
        _ => DraftRevisionsAsync(),
    };

    private async Task DraftRevisionsAsync()
    {
        var notice = await OpenAsync("notice");
        foreach (var part in new[] { Any(Changing), Any(Changing) }.Distinct())
        {
            var draft = new Revision { Number = part, Id = await TakeAsync(notice, part) };
            await PlanAsync(draft, DrawSpans(), $"change add ~{notice.Number} ~{part}");
            await EditAsync(draft, $"--change ~{notice.Number}");
            notice.Drafts.Add(draft);
            if (Drawings.TryGetValue(part, out var drawing) && _random.Next(2) == 0)
            {
                draft.Drawing = new() { Number = drawing, Id = await TakeAsync(notice, drawing) };
                notice.Drafts.Add(draft.Drawing);
            }
        }
    }

    private async Task DraftOneOffAsync()
    {
        var notice = await OpenAsync("one-off");
        var source = Any(_model.Released(Any(Changing)).FindAll(one => one.IsInMainSeries));
        await RunAsync($"revise {await NameAsync(source)} --one-off");
        var draft = new Revision
        {
            Number = source.Number,
            Id = await NewestIdAsync(source.Number),
            IsOneOff = true,
            Source = source,
        };
        await AddToAsync(notice, draft, [DrawSpan()]);
    }

    private async Task DraftViewVersionAsync()
    {
        var source = _model.Latest(Any(Changing));
        var inShop = Drafts.Where(one => one.Number == source.Number && one.View == Unit.Shop);
        if (inShop.Any() || _model.Released(source.Number, Unit.Shop).Exists(one => one.Source == source))
        {
            return;
        }

        var notice = await OpenAsync("view");
        await RunAsync($"view branch {Unit.Shop} {await NameAsync(source)} --from upstream");
        var draft = new Revision
        {
            Number = source.Number,
            Id = await NewestIdAsync(source.Number),
            View = Unit.Shop,
            Source = source,
        };
        await AddToAsync(notice, draft, _random.Next(3) == 0 ? [DrawSpan()] : []);
    }

    private async Task PromoteAsync()
    {
        var part = Any(Changing);
        if (Drafts.Any(one => one.Number == part && one.IsInMainSeries))
        {
            return;
        }

        Played.Add("promotion");
        await RunAsync($"revise ~{part}");
        var draft = new Revision { Number = part, Id = await NewestIdAsync(part) };
        var name = await NameAsync(draft);
        await EditCheckedOutAsync(draft);
        await PlanAsync(draft, DrawSpans(), $"effectivity set {name}");
        var opened = await RunAsync($"promotion request released {name} --approver admin");
        _model.Release(draft);
        await SignAsync(System.Text.RegularExpressions.Regex.Match(opened, @"PM-\d+").Value);
    }

    private async Task CorrectAsync()
    {
        var candidates = Children.Keys
            .SelectMany(part => _model.Released(part).Concat(_model.Released(part, Unit.Shop)))
            .Where(one => one.Approved.Count > 0);
        var revision = Any([.. candidates]);
        var span = Span.Draw(_random, Any([.. revision.Approved.Keys]));
        var notice = await OpenAsync("correction");
        _open.Remove(notice);
        await RunAsync($"change correct ~{notice.Number} {await NameAsync(revision)} {span.Options}");
        await RunAsync($"change submit ~{notice.Number} --approver admin");
        _model.Correct(revision, span);
        await SignAsync(_scene.Prefix + notice.Number);
    }

    private async Task CancelAsync()
    {
        Played.Add("cancellation");
        await RunAsync($"change cancel ~{TakeOpen().Number}");
        await _referee.CheckAsync(new());
    }

    private async Task ReleaseAsync()
    {
        var notice = TakeOpen();
        await RunAsync(
            $"change merge ~{notice.Number} --choose *=ours", $"change submit ~{notice.Number} --approver admin");
        notice.Drafts.ForEach(_model.Release);
        await SignAsync(_scene.Prefix + notice.Number);
        foreach (var draft in notice.Drafts.Where(one => one.IsInMainSeries))
        {
            var place = _model.Released(draft.Number).Count(one => one.IsInMainSeries);
            Assert.Equal($"{(char)('A' + place - 1)}", (await VersionAsync(draft)).Revision);
        }
    }

    private async Task SignAsync(string number)
    {
        var request = new PreviewReleaseRequest { Change = new() { Number = number } };
        var signed = await _scene.Admin.Changes.PreviewReleaseAsync(request);
        Assert.False(signed.Incomplete);

        await RunAsync($"task complete --object {number} --vote approve --preview {signed.Digest}");

        await _referee.CheckAsync(signed);
        var kept = await _scene.Admin.Changes.PreviewReleaseAsync(request);
        Assert.Equal((true, $"{signed.EndItems}"), (kept.Released, $"{kept.EndItems}"));
    }

    private async Task<Notice> OpenAsync(string kind)
    {
        Played.Add(kind);
        var notice = new Notice($"CN{_counter++}", []);
        await _scene.OpenAsync(notice.Number);
        _open.Add(notice);
        return notice;
    }

    private Notice TakeOpen()
    {
        var notice = Any(_open);
        _open.Remove(notice);
        return notice;
    }

    private async Task<long> TakeAsync(Notice notice, string number)
    {
        await RunAsync($"change add ~{notice.Number} ~{number}");
        return await NewestIdAsync(number);
    }

    private async Task AddToAsync(Notice notice, Revision draft, List<Span> spans)
    {
        var add = $"change add ~{notice.Number} {await NameAsync(draft)}";
        await RunAsync(add);
        await PlanAsync(draft, spans, add);
        await EditCheckedOutAsync(draft);
        notice.Drafts.Add(draft);
    }

    private async Task PlanAsync(Revision draft, List<Span> spans, string command)
    {
        await RunAsync([.. spans.Select(span => $"{command} {span.Options}")]);
        draft.Plan(spans);
    }

    private async Task EditCheckedOutAsync(Revision draft)
    {
        var revision = $"--revision {(await VersionAsync(draft)).Revision}";
        await RunAsync($"checkout ~{draft.Number} {revision}");
        await EditAsync(draft, revision);
        await RunAsync($"checkin ~{draft.Number} {revision}");
    }

    private async Task EditAsync(Revision draft, string options)
    {
        if (Children[draft.Number].Length == 0)
        {
            return;
        }

        // Two drafts that each add the spare would merge into two lines, which the model cannot hold.
        var isSpareFree = !Drafts.Any(one => one.Number == draft.Number && one.Edits.ContainsKey(Spare));
        var child = isSpareFree && _random.Next(3) == 0 ? Spare : Any(Children[draft.Number]);
        var hasLine = (draft.Source ?? _model.Latest(draft.Number)).Lines.ContainsKey(child);
        if (child == Spare && hasLine)
        {
            draft.Edits[child] = 0;
            await RunAsync($"line remove ~{draft.Number} ~{child} {options}");
            return;
        }

        draft.Edits[child] = ++_counter;
        await RunAsync($"line {(hasLine ? "set" : "add")} ~{draft.Number} ~{child} --quantity {_counter} {options}");
    }

    private Span DrawSpan() => Span.Draw(_random, Any(["T", "T", "T", "U", Span.Days, Span.Days]));

    private List<Span> DrawSpans() =>
        [.. Enumerable.Range(0, Any([0, 1, 1, 1, 2])).Select(_ => DrawSpan()).DistinctBy(span => span.Scope)];

    private T Any<T>(IReadOnlyList<T> choices) => choices[_random.Next(choices.Count)];

    private async Task<string> NameAsync(Revision revision) =>
        $"~{revision.Number} --revision {(await VersionAsync(revision)).Revision}";

    private async Task<ObjectVersion> VersionAsync(Revision revision) =>
        (await VersionsAsync(revision.Number)).Single(one => one.Id == revision.Id);

    private async Task<long> NewestIdAsync(string number) => (await VersionsAsync(number)).Max(one => one.Id);

    private Task<List<ObjectVersion>> VersionsAsync(string number) =>
        _scene.Admin.Objects.GetObjects(new() { Objects = { _scene.Ref(number) }, AllRevisions = true })
            .CollectAsync(part => part.Objects);

    /// <summary>Gives all that the last command printed.</summary>
    private async Task<string> RunAsync(params string[] commands)
    {
        var printed = "";
        foreach (var command in commands)
        {
            _commands.Add(command);
            var outcome = await _scene.TryAsync(command);
            printed = outcome.Output + outcome.Errors;
            Assert.True(outcome.ExitCode == 0, $"{printed}after:\n{string.Join('\n', _commands)}");
        }

        return printed;
    }

    private sealed record Notice(string Number, List<Revision> Drafts);
}
