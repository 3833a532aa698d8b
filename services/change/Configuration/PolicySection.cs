using Plm.Change.Model;
using Plm.Platform.Text;

namespace Plm.Change.Configuration;

/// <summary>The section change_policies of a configuration file. What a file leaves out stays.</summary>
/// <param name="knownTypes">The types of parts and documents.</param>
/// <param name="knownContainers">The names of the products and libraries.</param>
internal sealed class PolicySection(List<string> knownTypes, List<string> knownContainers)
{
    public const string Name = "change_policies";

    public static object[] Write(Settings settings) =>
    [
        .. from policy in settings.Policies.OrderBy(policy => policy.Scope(), StringComparer.Ordinal)
           select new
           {
               policy.Type,
               Container = Optional.Text(policy.Container),
               Track = Optional.Text(policy.Track),
               RequireNotice = policy.RequiresNotice,
               Refuse = policy.Refuses,
           },
    ];

    /// <summary>Edits the settings, and records each fault on its line.</summary>
    public void Apply(YamlValue root, Settings settings)
    {
        foreach (var item in root[Name].Items())
        {
            item.WithKeys("type", "container", "track", "require_notice", "refuse", "remove");
            var policy = new ChangePolicy(
                item.Required("type").Known("part or document type", knownTypes),
                Container: item.Has("container") ? ContainerIn(item["container"], settings) : "",
                Track: item.Has("track") ? item["track"].Among(ChangePolicy.Fast, ChangePolicy.Full) : "",
                RequiresNotice: item["require_notice"].Flag(),
                Refuses: [.. item["refuse"].Items().Select(name => name.Among(WarningNames.All)).Distinct()]);
            settings.Policies.RemoveAll(other => other.Scope() == policy.Scope());
            if (!item["remove"].Flag())
            {
                settings.Policies.Add(policy);
            }
        }
    }

    /// <summary>A policy can outlive its container, and must still be removable.</summary>
    private string ContainerIn(YamlValue name, Settings settings) =>
        knownContainers.Concat(settings.Policies.Select(policy => policy.Container))
            .FirstOrDefault(one => NameKey.Same(one, name.Text().TrimStart('/')))
        ?? name.Known("container", knownContainers);
}
