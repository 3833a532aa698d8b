using Grpc.Core;
using Plm.Client;
using Plm.Versioning.V1;

namespace Plm.Cli.Structures;

internal static class BomCommands
{
    private const string Incomplete = "Warning: this is incomplete. Some lines are restricted or unresolved.";

    private const string UseColumns =
        "level,number,name,revision,iteration,state,child,quantity,unit,end_item,not_fitted,remark";

    public static void AddTo(Command root)
    {
        Verb.Add(root, "bom", "Print a BOM: the latest, or what a state, serial or date picks.", Bom);
        Verb.Add(root, "diff", "Compare two BOMs over all levels.", Diff);
        Verb.Add(root, "where-used", "List the uses of a part that matter, or that a question picks.", WhereUsed);
        Verb.Add(root, "sum", "Add up a numeric attribute, such as mass, over a BOM's leaves.", Sum);
    }

    public static void Caution(Run run, IEnumerable<string> warnings, bool incomplete)
    {
        run.Out.Flush();
        warnings.ToList().ForEach(warning => run.Tell($"Warning: {warning}"));
        if (incomplete)
        {
            run.Tell(Incomplete);
        }
    }

    private static Func<Run, Task> Bom(Verb verb)
    {
        var top = verb.Object();
        var flat = verb.Flag("--flat", "List the leaves with their totals.");
        var configuration = new ConfigurationOptions(verb);
        var explain = verb.Flag("--explain", "Say why each revision was picked.");
        var export = new ExportOptions(verb);
        verb.Formats("tree", "csv", "xlsx", "json");
        return run =>
        {
            var structure = new Structure { Top = top(run), Configuration = configuration.Read(run) };
            if (export.IsAskedFor(run))
            {
                return export.ExportAsync(
                    run, new() { Structure = structure, Flat = run[flat], Explain = run[explain] });
            }

            return run[flat] ? FlatAsync(run, structure) : IndentedAsync(run, structure, run[explain]);
        };
    }

    private static Func<Run, Task> Sum(Verb verb)
    {
        var attribute = verb.Argument("ATTRIBUTE", "The attribute.");
        var top = verb.Object();
        var configuration = new ConfigurationOptions(verb);
        return async run =>
        {
            var answer = await run.Server.Structures.SumAttributeAsync(new()
            {
                Attribute = run[attribute],
                Structure = new() { Top = top(run), Configuration = configuration.Read(run) },
            });
            run.Show(answer, () => run.Out.Facts(
                ("Total", answer.Totals), ("Lacking a value", answer.Lacking), ("Incomplete", answer.Incomplete)));
            answer.Warnings.ToList().ForEach(warning => run.Tell($"Warning: {warning}"));
        };
    }

    private static Func<Run, Task> WhereUsed(Verb verb)
    {
        var part = verb.Argument("NUMBER", "The part.");
        var configuration = new ConfigurationOptions(verb);
        var all = verb.Flag("--all", "Go on up to the end items.");
        verb.Formats("text", "csv", "json");
        return async run =>
        {
            var answer = await run.Server.Structures.WhereUsedAsync(new()
            {
                Part = new() { Number = run[part] },
                Configuration = configuration.Read(run),
                AllLevels = run[all],
            });
            var lacking = answer.Incomplete && run.Format == "csv" ? "the list is incomplete" : "";
            var rows = answer.Uses.Select(use => new object[]
            {
                use.Level,
                use.Number,
                use.Name,
                use.Revision,
                use.Iteration,
                use.State,
                use.Child,
                use.Quantity,
                use.Unit,
                use.EndItem,
                use.NotFitted,
                string.Join("; ", new[] { use.Remark(), lacking }.Where(remark => remark.Length > 0)),
            });

            // With no row at all, the file would say that nothing uses the part.
            object[] onlyRemark = [.. UseColumns.Split(',').Select(column => column == "remark" ? lacking : "")];
            await ListAsync(run, answer, UseColumns, lacking.Length > 0 ? rows.DefaultIfEmpty(onlyRemark) : rows);
            Caution(run, answer.Warnings, incomplete: false);
            if (answer.Incomplete)
            {
                run.Tell("Warning: it is also used by what you may not read.");
            }
            else if (answer.Uses.Count == 0)
            {
                run.Tell(await WhyUnusedAsync(run, run[part]));
            }
        };
    }

    private static async Task<string> WhyUnusedAsync(Run run, string number)
    {
        var request = new GetObjectsRequest
        {
            Objects = { new ObjectRef { Number = number } },
            AllowMissing = true,
            LatestReadable = true,
        };
        var found = await run.Server.Objects.GetObjects(request).CollectAsync(part => part.Objects);
        return found.Exists(one => one.TypePath[0] == "document")
            ? $"A document is in no BOM. plm link list {number} shows the parts that are linked to it."
            : "Nothing uses it.";
    }

    private static Func<Run, Task> Diff(Verb verb)
    {
        var left = verb.Argument("NUMBER", "The top.");
        var right = verb.Argument("OTHER", "Another top to compare it with.", optional: true);
        var leftRevision = verb.Text("--from-revision", "The first top's revision.");
        var rightRevision = verb.Text("--to-revision", "The second's.");
        var from = new ConfigurationOptions(verb, "from-");
        var to = new ConfigurationOptions(verb, "to-", from);
        var change = verb.Text("--change", "Compare what is released with the drafts of this change notice.");
        var export = new ExportOptions(verb);
        verb.Formats("text", "csv", "xlsx", "json");
        return async run =>
        {
            Structure Side(string number, Option<string> revision, ConfigurationOptions configuration) => new()
            {
                Top = new() { Number = number, Revision = run[revision] },
                Configuration = configuration.Read(run),
            };

            var request = new DiffStructuresRequest
            {
                Before = Side(run[left], leftRevision, from),
                After = Side(run[right].Length > 0 ? run[right] : run[left], rightRevision, to),
                Contents = true,
            };
            if (run.Has(change))
            {
                var asksNothing = request.Before.Configuration.Equals(new Configuration());
                request.Before.Configuration.State = asksNothing ? "released" : request.Before.Configuration.State;
                request.After.Configuration.Change = run[change];
            }

            if (request.Before.Equals(request.After))
            {
                throw new UsageException(
                    "Say what to compare: two numbers, or options such as --from-serial and --to-serial.");
            }

            if (export.IsAskedFor(run))
            {
                await export.ExportAsync(run, new() { Before = request.Before, Structure = request.After });
                return;
            }

            var answer = await run.Server.Structures.DiffStructuresAsync(request);
            run.Show(answer, () => DifferenceTable.Write(run.Out, answer.Differences));
            Caution(run, answer.Warnings, incomplete: false);
            if (answer.Incomplete || answer.Differences.Count == 0)
            {
                run.Tell(answer.Incomplete ? Incomplete : "No differences.");
            }
        };
    }

    private static async Task FlatAsync(Run run, Structure structure)
    {
        var answer = await run.Server.Structures.GetTotalsAsync(new() { Structure = structure });
        var remark = answer.Totals.Any(total => total.Remark().Length > 0) ? "REMARK" : "";
        run.Table(answer, answer.Totals, $"NUMBER,NAME,VERSION,STATE,QUANTITY,UNIT,{remark}", total =>
        [
            total.Number, total.Name, total.IterationLabel(),
            total.State, total.Quantity, total.Unit, total.Remark(),
        ]);
        Caution(run, answer.Warnings, answer.Incomplete);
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
        using var call = run.Server.Structures.Expand(new() { Structure = structure, Explain = explain });
        await call.ResponseStream.MoveNext();
        var first = call.ResponseStream.Current;
        var rows = call.ResponseStream.ReadAllAsync().Prepend(first).SelectMany(part => part.Rows);
        if (run.Format == "json")
        {
            await run.Out.JsonListAsync("rows", rows, ("incomplete", first.Incomplete), ("warnings", first.Warnings));
        }
        else
        {
            await TreeAsync(run.Out, rows);
        }

        Caution(run, first.Warnings, first.Incomplete);
    }

    private static async Task TreeAsync(Terminal output, IAsyncEnumerable<BomRow> rows)
    {
        await foreach (var row in rows)
        {
            var part = $"{new string(' ', 2 * row.Level)}{row.Number}";
            var version = row.IterationLabel();
            var amount = row.Level > 0 ? $"{row.Quantity} {row.Unit}" : "";
            var remark = row.Remark() is { Length: > 0 } text ? $"  [{text}]" : "";
            output.Line($"{part,-30} {version,-5} {row.State,-12} {amount,9}  {row.Name}{remark}");
        }
    }
}
