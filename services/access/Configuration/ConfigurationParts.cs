using Grpc.Core;
using Plm.Platform.Text;

namespace Plm.Access.Configuration;

/// <summary>The sections of the configuration file that other services own.</summary>
internal sealed class ConfigurationParts(Peers peers, Call call)
{
    /// <summary>In the order in which they are applied.</summary>
    private static readonly OrderedDictionary<string, string[]> SectionsByService = new()
    {
        ["workflow"] = ["actions", "custom_events", "workflows"],
        ["lifecycle"] = ["teams", "container_teams", "lifecycles", "lifecycle_rules"],
        ["versioning"] = ["series", "types"],
        ["effectivity"] = ["effectivity_formats"],
        ["change"] = ["indicators", "baseline_impacts", "impact_delegates", "duplicate_links", "change_policies"],
    };

    public static IEnumerable<string> Sections => SectionsByService.Values.SelectMany(sections => sections);

    /// <summary>Has each owner try its sections, and adds the faults that they find to the file's.</summary>
    public async Task<ApplyPartResponse> TryAsync(YamlFile file, ApplyPartRequest request)
    {
        var all = new ApplyPartResponse();
        foreach (var owner in OwnersIn(file))
        {
            try
            {
                // An owner may name the states that the sections before its own would add.
                var trial = new ApplyPartRequest(request) { DryRun = true, States = { all.States } };
                all.MergeFrom(await owner.ApplyPartAsync(trial));
            }
            catch (RpcException refusal) when (refusal.Reason() == ErrorReason.InvalidFile)
            {
                file.Adopt(refusal.Problems());
            }
        }

        return all;
    }

    public async Task ApplyAsync(YamlFile file, ApplyPartRequest request)
    {
        foreach (var owner in OwnersIn(file))
        {
            await owner.ApplyPartAsync(request);
        }
    }

    public async Task<string> ExportAsync() => string.Concat(await Task.WhenAll(
        SectionsByService.Keys.Select(async service => (await Client(service).ExportPartAsync(new())).Yaml)));

    private IEnumerable<ConfigurationPartService.ConfigurationPartServiceClient> OwnersIn(YamlFile file) =>
        SectionsByService.Where(service => service.Value.Any(file.Root.Has)).Select(service => Client(service.Key));

    private ConfigurationPartService.ConfigurationPartServiceClient Client(string service) =>
        new(peers.AsSystem(call, service));
}
