using Grpc.Core;
using Plm.Access.People;
using Plm.Access.Policies;
using Plm.Access.Rules;
using Plm.Access.V1;
using Plm.Platform.Text;
using YamlDotNet.Serialization;
using YamlDotNet.Serialization.NamingConventions;

namespace Plm.Access.Configuration;

internal sealed class ConfigurationApi(
    Database database, PolicyCache cache, PolicyEditor editor, Peers peers, Limits limits)
    : ConfigurationService.ConfigurationServiceBase
{
    public override async Task<ApplyConfigurationResponse> ApplyConfiguration(
        ApplyConfigurationRequest request, ServerCallContext context)
    {
        if (request.Content.Length > limits.ConfigurationBytes)
        {
            throw Refuse.Limit(nameof(limits.ConfigurationBytes), limits.ConfigurationBytes);
        }

        var call = Call.Of(context);
        var name = request.FileName.Length > 0 ? request.FileName : "The file";
        var text = TextFile.Decode(name, request.Content.Span, "", "Save it as UTF-8.");
        var file = new YamlFile(name, text);
        if (file.Root.IsAbsent)
        {
            file.Root.Fault("the file is empty.");
        }

        var vocabulary = await Vocabulary.FetchAsync(peers, call);
        return await database.WriteOnceAsync(call, request, async session =>
        {
            var changes = await editor.EditAsync(
                session, (policy, _) => new ConfigurationFile(file, policy, vocabulary).Apply(request.Prune));
            return new ApplyConfigurationResponse { Changes = { changes.Select(change => change.ToString()) } };
        });
    }

    public override async Task<ExportConfigurationResponse> ExportConfiguration(
        ExportConfigurationRequest request, ServerCallContext context)
    {
        var serializer = new SerializerBuilder()
            .WithNamingConvention(UnderscoredNamingConvention.Instance)
            .ConfigureDefaultValuesHandling(DefaultValuesHandling.OmitDefaults)
            .WithQuotingNecessaryStrings()
            .WithIndentedSequences()
            .DisableAliases()
            .Build();
        return new() { Yaml = serializer.Serialize(Describe((await cache.CurrentAsync(Call.Of(context))).Policy)) };
    }

    private static object Describe(Policy policy)
    {
        static string? Text(string text) => text.Length > 0 ? text : null;
        static string[]? List(IEnumerable<string> items) => items.ToArray() is { Length: > 0 } array ? array : null;

        var members = policy.People.MembersByGroup();
        return new
        {
            Organizations = policy.People.Organizations.ToArray(),
            Users = policy.People.Users.Column(user => new
            {
                user.Name,
                DisplayName = Text(user.DisplayName),
                Email = Text(user.Email),
                Organization = Text(user.Organization),
                user.Disabled,
                Groups = policy.People.GroupsOf(Principal.User(user.Name)).ToArray(),
            }),
            Groups = policy.People.Groups.Column(name => new
            {
                Name = name,
                Members = members[name].Where(member => !new Principal(member).IsUser).ToArray(),
            }),
            Domains = policy.Domains.All.Select(node => policy.Domains.PathOf(node.Id)).Order(StringComparer.Ordinal),
            Rules = policy.Rules.Select(policy.ToMessage).OrderBy(RuleMessages.SortKey, StringComparer.Ordinal)
                .Column(rule => new
                {
                    rule.Key.Domain,
                    Type = Text(rule.Key.Type),
                    State = Text(rule.Key.State),
                    rule.Key.Principal,
                    Grant = List(rule.Grant),
                    Deny = List(rule.Deny),
                    AbsoluteDeny = List(rule.AbsoluteDeny),
                }),
        };
    }
}
