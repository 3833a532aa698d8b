using Grpc.Core;
using Plm.Versioning.V1;

namespace Plm.Cli.Structures;

internal static class BomCommands
{
    private const string Incomplete = "Warning: this is incomplete. Some lines are restricted or unresolved.";

    public static void AddTo(Command root)
    {
        Verb.Add(root, "bom", "Print a BOM: the latest, or what a state, serial or date picks.", Bom);
        Verb.Add(root, "diff", "Compare two BOMs over all levels.", Diff);
    }

    private static Func<Run, Task> Bom(Verb verb)
    {
        var top = verb.Object();
        var flat = verb.Flag("--flat", "List the leaves with their totals.");
        var state = verb.Text("--state", "Pick the latest revisions in this state.");
        var unit = new EffectivityOptions(verb, "Pick the released revisions for one unit");
        var explain = verb.Flag("--explain", "Say why each revision was picked.");
        verb.Formats("tree", "csv", "json");
        return run =>
        {
            var structure = new Structure
            {
                Top = top(run),
                Configuration = new() { State = run[state], Effectivity = unit.Read(run) },
            };
            return run[flat] ? FlatAsync(run, structure) : IndentedAsync(run, structure, run[explain]);
        };
    }

    private static Func<Run, Task> Diff(Verb verb)
    {
        var (left, right) = (verb.Argument("NUMBER", "The top."), verb.Argument(
            "OTHER", "Another top to compare it with.", optional: true));
        var (leftRevision, rightRevision) =
            (verb.Text("--from-revision", "The first top's revision."), verb.Text("--to-revision", "The second's."));
        var (leftState, rightState) =
            (verb.Text("--from-state", "The first BOM's state."), verb.Text("--to-state", "The second's."));
        var leftUnit = new EffectivityOptions(verb, "The first unit", "from-");
        var rightUnit = new EffectivityOptions(verb, "The second unit", "to-", leftUnit.Context);
        verb.Formats("text", "csv", "json");
        return async run =>
        {
            Structure Side(string number, Option<string> revision, Option<string> state, EffectivityOptions unit) =>
                new()
                {
                    Top = new() { Number = number, Revision = run[revision] },
                    Configuration = new() { State = run[state], Effectivity = unit.Read(run, contextIsShared: true) },
                };

            var request = new DiffStructuresRequest
            {
                Left = Side(run[left], leftRevision, leftState, leftUnit),
                Right = Side(run[right].Length > 0 ? run[right] : run[left], rightRevision, rightState, rightUnit),
            };
            var answer = request.Left.Equals(request.Right)
                ? throw new UsageException(
                    "Say what to compare: two numbers, or options such as --from-serial and --to-serial.")
                : await run.Server.Structures.DiffStructuresAsync(request);
            await ListAsync(run, answer, DifferenceTable.Headings, answer.Differences.Select(DifferenceTable.Cells));
            if (answer.Incomplete || answer.Differences.Count == 0)
            {
                Terminal.Tell(answer.Incomplete ? Incomplete : "No differences.");
            }
        };
    }

    private static async Task FlatAsync(Run run, Structure structure)
    {
        var answer = await run.Server.Structures.GetTotalsAsync(new() { Structure = structure });
        await ListAsync(run, answer, "number,name,revision,iteration,state,quantity,unit,remark", answer.Totals.Select(
            total => new object[]
        {
            total.Number,
            total.Name,
            total.Revision,
            IterationOf(total.Iteration),
            total.State,
            total.Quantity,
            total.Unit,
            total.Unresolved ? "unresolved" : "",
        }));
        answer.Warnings.ToList().ForEach(warning => Terminal.Tell($"Warning: {warning}"));
        if (answer.Incomplete)
        {
            Terminal.Tell(Incomplete);
        }
    }

    private static async Task ListAsync(
        Run run, Google.Protobuf.IMessage answer, string headings, IEnumerable<object[]> rows)
    {
        if (run.Format == "csv")
        {
            await run.Out.CsvAsync(headings, rows.ToAsyncEnumerable());
        }
        else
        {
            run.Show(answer, () => run.Out.Table(headings.ToUpperInvariant(), rows));
        }
    }

    private static async Task IndentedAsync(Run run, Structure structure, bool explain)
    {
        var isIncomplete = false;
        using var call = run.Server.Structures.Expand(new() { Structure = structure, Explain = explain });
        var rows = call.ResponseStream.ReadAllAsync().SelectMany(part =>
        {
            isIncomplete |= part.Rows.Any(row => row.Restricted || row.Unresolved);
            return part.Rows;
        });
        await (run.Format switch
        {
            "json" => run.Out.JsonListAsync("rows", rows),
            "csv" => run.Out.CsvAsync(
                "level,number,name,revision,iteration,state,quantity,unit,find_number,designators,remark",
                rows.Select(Cells)),
            _ => TreeAsync(run.Out, rows),
        });
        if (isIncomplete)
        {
            run.Out.Flush();
            Terminal.Tell(Incomplete);
        }
    }

    private static async Task TreeAsync(Terminal output, IAsyncEnumerable<BomRow> rows)
    {
        await foreach (var row in rows)
        {
            var part = $"{new string(' ', 2 * row.Level)}{row.Number}";
            var version = row.Iteration > 0 ? $"{row.Revision}.{row.Iteration}" : "";
            var amount = row.Level > 0 ? $"{row.Quantity} {row.Unit}" : "";
            var remark = RemarkOf(row) is { Length: > 0 } text ? $"  [{text}]" : "";
            output.Line($"{part,-30} {version,-5} {row.State,-12} {amount,9}  {row.Name}{remark}");
        }
    }

    private static object[] Cells(BomRow row) =>
    [
        row.Level, row.Number, row.Name, row.Revision, IterationOf(row.Iteration), row.State, row.Quantity, row.Unit,
        row.FindNumber, row.Designators, RemarkOf(row),
    ];

    private static string IterationOf(int iteration) => iteration > 0 ? $"{iteration}" : "";

    private static string RemarkOf(BomRow row)
    {
        var kind = row.Restricted
            ? "restricted"
            : row.Unresolved ? "unresolved" : row.WorkingCopy ? "working copy" : "";
        return kind.Length > 0 && row.Reason.Length > 0 ? $"{kind}: {row.Reason}" : kind + row.Reason;
    }
}
