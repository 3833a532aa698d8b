using System.Text.Json;
using Grpc.Core;
using Plm.Platform.Events;
using Plm.Platform.Hooks;
using Plm.Platform.Text;
using Plm.Versioning.V1;

namespace Plm.Effectivity.Formats;

internal sealed class FormatConfigurationApi(Database database, VersioningPeer versioning)
    : ConfigurationPartService.ConfigurationPartServiceBase
{
    private static readonly Dictionary<string, string[]> OptionsByFormat = new()
    {
        ["integer"] = [],
        ["pattern"] = ["prefix", "digits", "suffix"],
        ["alphabetic"] = [],
        ["year-week"] = [],
        ["delegate"] = ["address", "arithmetic"],
    };

    public override Task<ApplyPartResponse> ApplyPart(ApplyPartRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var file = new YamlFile(request.FileName, request.Yaml);
            var items = file.Root["effectivity_formats"].Items();
            var named = items.Select(item => item["context"].Text())
                .Except([""]).Select(number => new ObjectRef { Number = number });
            var contexts = new VersionLookup(await FindAsync(session.Call, named));
            await session.LockAsync("formats");
            var before = await FormatRule.LoadAsync(session);
            var (rules, listed) = (before.ToDictionary(ScopeOf), new HashSet<object>());
            foreach (var item in items)
            {
                item.Attempt(() =>
                {
                    var rule = Read(item, contexts);
                    rules[ScopeOf(rule)] = listed.Add(ScopeOf(rule))
                        ? rule
                        : throw Refuse.Invalid("Another format is for the same kind and place.");
                    if (item["remove"].Flag())
                    {
                        rules.Remove(ScopeOf(rule));
                    }
                });
            }

            file.ThrowIfFaulty();
            var changes = Alteration.Between(
                await FactsAsync(session.Call, before), await FactsAsync(session.Call, [.. rules.Values]));
            await session.ExecuteAsync($"""
                WITH gone AS (DELETE FROM formats)
                INSERT INTO formats SELECT unnest({rules.Values.Column(rule => JsonSerializer.Serialize(rule))})::jsonb
                """);
            await session.LogAsync(changes);
            return new ApplyPartResponse { Changes = { changes.Select(change => $"{change}") } };
        });

    public override async Task<ExportPartResponse> ExportPart(ExportPartRequest request, ServerCallContext context)
    {
        var rules = await database.ReadAsync(Call.Of(context), FormatRule.LoadAsync);
        return new()
        {
            Yaml = YamlFile.Write(
                new { EffectivityFormats = (await DescribeAsync(Call.Of(context), rules)).Column(one => one.Fields) }),
        };
    }

    private static (EffectivityKind, long, string) ScopeOf(FormatRule rule) =>
        (rule.Kind, rule.ContextId, NameKey.Of(rule.Container));

    private static FormatRule Read(YamlValue item, VersionLookup contexts)
    {
        var format = item["remove"].Flag() && !item.Has("format") ? "integer" : item["format"].Text();
        var context = item["context"].Text();
        var affixes = item["prefix"].Text() + item["suffix"].Text();
        item.WithKeys(["kind", "context", "container", "format", "remove", .. OptionsByFormat.GetValueOrDefault(format)
            ?? throw Refuse.Field("the format", $"one of {string.Join(", ", OptionsByFormat.Keys)}", format)]);
        var digits = item.Has("digits") ? item["digits"].Number() : 0;
        if (digits > 18 || affixes.Contains(',')
            || affixes.Contains("..", StringComparison.Ordinal) || (item.Has("context") && item.Has("container")))
        {
            throw Refuse.Invalid(
                "A format has a context or a container but not both, at most 18 digits, and no , or .. in it.");
        }

        return new FormatRule(
            Enum.GetValues<EffectivityKind>()
                .FirstOrDefault(one => $"{one}".Equals(item["kind"].Text(), StringComparison.OrdinalIgnoreCase))
                is > EffectivityKind.Date and var kind
                    ? kind
                    : throw Refuse.Field("the kind", "serial, lot, msn or block", item["kind"].Text()),
            context.Length == 0 ? 0 : contexts.Find(new() { Number = context })?.MasterId
                ?? throw Refuse.NotFound("part", context),
            item["container"].Text().Trim('/'),
            format,
            item["prefix"].Text(),
            digits,
            item["suffix"].Text(),
            format == "delegate" ? HookChannels.Validate(item["address"].Text()) : "",
            !item.Has("arithmetic") || item["arithmetic"].Flag());
    }

    private Task<List<ObjectVersion>> FindAsync(Call call, IEnumerable<ObjectRef> references) =>
        versioning.GetAsync(call, new GetObjectsRequest { Objects = { references }, AllowMissing = true });

    private async Task<IEnumerable<Fact>> FactsAsync(Call call, List<FormatRule> rules) =>
        (await DescribeAsync(call, rules)).Select(one =>
        new Fact("format", one.Fields["kind"], string.Join(", ", one.Fields.Skip(1)
            .Select(f => $"{f.Key} {f.Value}")), ScopeOf(one.Rule)));

    /// <summary>Each rule as a file gives it. One whose context has been deleted is left out.</summary>
    private async Task<IEnumerable<(FormatRule Rule, Dictionary<string, string> Fields)>> DescribeAsync(
        Call call, List<FormatRule> rules)
    {
        var numbers =
            (await FindAsync(call, rules.Select(rule => rule.ContextId).Except([0]).Select(ObjectRef.ToMaster)))
            .Select(one => (one.MasterId, one.Number)).Append((0, "")).ToDictionary();
        return rules.Where(rule => numbers.ContainsKey(rule.ContextId))
            .Select(rule => (rule, new Dictionary<string, string>
            {
                ["kind"] = Words.Name(rule.Kind),
                ["context"] = numbers[rule.ContextId],
                ["container"] = rule.Container,
                ["format"] = rule.Format,
                ["prefix"] = rule.Prefix,
                ["digits"] = rule.Digits > 0 ? $"{rule.Digits}" : "",
                ["suffix"] = rule.Suffix,
                ["address"] = rule.Address,
                ["arithmetic"] = rule.Arithmetic ? "" : "false",
            }.Where(field => field.Value.Length > 0).ToDictionary()));
    }
}
