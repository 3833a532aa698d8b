using Grpc.Core;
using Plm.Access.Messages;
using Plm.Access.Model;
using Plm.Access.People;
using Plm.Access.Rules;
using Plm.Access.Storage;
using Plm.Access.V1;
using Plm.Platform.Events;
using Plm.Platform.Text;

namespace Plm.Access.Configuration;

internal sealed class ConfigurationApi(
    Database database, PolicyCache cache, PolicyEditor editor, VocabularySource vocabularies, Peers peers,
    Limits limits)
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

        return await database.CoordinateOnceAsync(call, request, async _ =>
        {
            // Every service checks its sections before any stores them.
            var parts = new ConfigurationParts(peers, call);
            var tried = await parts.TryAsync(file, new() { FileName = name, Yaml = text });
            var addedTypes = tried.Types_.ToDictionary(type => type.Key, type => type.Value.Split('/'));
            var vocabulary = (await vocabularies.FetchAsync(call)).With(addedTypes, tried.States);
            string[] warnings = [];
            void Edit(Policy policy)
            {
                new ConfigurationFile(file, policy, vocabulary).Apply(request.Prune, tried.Principals);
                warnings = Resignation.Warnings(call.User, policy);
            }

            Task<List<Alteration>> ApplyOwnAsync(bool dryRun) =>
                database.WriteAsync(call, session => editor.EditAsync(session, (policy, _) => Edit(policy)), dryRun);

            var own = await ApplyOwnAsync(dryRun: true);
            if (!request.DryRun)
            {
                await parts.ApplyAsync(file, new() { FileName = name, Yaml = text });
                own = await ApplyOwnAsync(dryRun: false);
            }

            return new ApplyConfigurationResponse
            {
                Changes = { tried.Changes, own.Select(change => $"{change}") },
                Warnings = { warnings },
            };
        });
    }

    public override async Task<ExportConfigurationResponse> ExportConfiguration(
        ExportConfigurationRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var own = YamlFile.Write(Describe((await cache.CurrentAsync(call)).Policy));
        return new() { Yaml = await new ConfigurationParts(peers, call).ExportAsync() + own };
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
                user.DisplayName,
                user.Email,
                user.Organization,

                // Written even when false, or applying this would leave a user disabled.
                Disabled = (bool?)user.Disabled,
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
