using Grpc.Core;
using Plm.Access.Decisions;
using Plm.Access.Messages;
using Plm.Access.Model;
using Plm.Access.Storage;
using Plm.Access.V1;

namespace Plm.Access.Rules;

internal sealed class RuleApi(PolicyCache cache, PolicyEditor editor, VocabularySource vocabularies)
    : PolicyService.PolicyServiceBase
{
    public override async Task<CreateRuleResponse> CreateRule(CreateRuleRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var vocabulary = await vocabularies.FetchAsync(call);
        return await editor.EditOnceAsync(call, request, (policy, before) =>
        {
            RequireAdminister(before, call, request.Rule?.Key);
            var rule = policy.Parse(request.Rule, vocabulary);
            rule.Validate();
            var existing = policy.FindRule(rule.Scope);
            if (existing is not null && !request.Merge)
            {
                throw Refuse.Exists("rule", policy.Describe(rule.Scope));
            }

            var created = policy.Put(rule.Plus(existing));
            return new CreateRuleResponse { Rule = policy.ToMessage(created) };
        });
    }

    public override Task<UpdateRuleResponse> UpdateRule(UpdateRuleRequest request, ServerCallContext context) =>
        editor.EditOnceAsync(Call.Of(context), request, (policy, before) =>
        {
            var current = policy.ToMessage(Find(before, Call.Of(context), request.Rule?.Key));
            if (request.Rule!.Etag.Length > 0 && request.Rule.Etag != current.Etag)
            {
                throw new RefusalException(ErrorReason.Stale, "The rule has changed since it was read.")
                {
                    Expected = request.Rule.Etag,
                    Found = current.Etag,
                };
            }

            var updated = policy.Put(policy.Parse(Masked(request, current)));
            return new UpdateRuleResponse { Rule = policy.ToMessage(updated) };
        });

    public override async Task<GetRuleResponse> GetRule(GetRuleRequest request, ServerCallContext context)
    {
        var evaluator = await cache.CurrentAsync(Call.Of(context));
        return new() { Rule = evaluator.Policy.ToMessage(Find(evaluator, Call.Of(context), request.Key)) };
    }

    public override async Task<ListRulesResponse> ListRules(ListRulesRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var evaluator = await cache.CurrentAsync(call);
        var rules = evaluator.Policy.Rules.Where(rule => evaluator.Administers(call, rule.Scope.DomainId));
        if (request.Domain.Length > 0)
        {
            var domain = new Acquaintance(evaluator, call).Domain(request.Domain);
            evaluator.RequireAdminister(call, domain.Id);
            rules = rules.Where(rule => rule.Scope.DomainId == domain.Id);
        }

        var (page, next) = new Page(request.PageSize, request.PageToken)
            .Cut(rules.Select(evaluator.Policy.ToMessage), RuleMessages.SortKey);
        return new() { Rules = { page }, NextPageToken = next };
    }

    public override Task<DeleteRuleResponse> DeleteRule(DeleteRuleRequest request, ServerCallContext context) =>
        editor.EditOnceAsync(Call.Of(context), request, (policy, before) =>
        {
            policy.Delete(Find(before, Call.Of(context), request.Key).Scope);
            return new DeleteRuleResponse();
        });

    public override Task<DeleteDomainRulesResponse> DeleteDomainRules(
        DeleteDomainRulesRequest request, ServerCallContext context) =>
        editor.EditOnceAsync(Call.Of(context), request, (policy, before) =>
        {
            RequireAdminister(before, Call.Of(context), new() { Domain = request.Domain });
            var domain = policy.ParseDomain(request.Domain);
            var doomed = policy.Rules.Where(rule => rule.Scope.DomainId == domain.Id).ToList();
            doomed.ForEach(rule => policy.Delete(rule.Scope));
            return new DeleteDomainRulesResponse { Deleted = doomed.Count };
        });

    public override async Task<GetAclResponse> GetAcl(GetAclRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var evaluator = await cache.CurrentAsync(call);
        new Acquaintance(evaluator, call).Domain(request.Selector?.Domain ?? "");
        var objectClass = evaluator.Policy.Parse(request.Selector, await vocabularies.FetchAsync(call));
        evaluator.RequireAdminister(call, objectClass.DomainId);
        var entries = evaluator.RulesFor(objectClass)
            .GroupBy(rule => rule.Scope.Principal.Text, (_, rules) => rules.Aggregate((sum, rule) => sum.Plus(rule)))
            .Select(sum => new AclEntry
            {
                Principal = sum.Scope.Principal.Text,
                Grant = { sum.Grant.Names() },
                Deny = { sum.Deny.Names() },
                AbsoluteDeny = { sum.AbsoluteDeny.Names() },
            });
        return new() { Entries = { entries.OrderBy(entry => entry.Principal, StringComparer.Ordinal) } };
    }

    public override async Task<SimulateRulesResponse> SimulateRules(
        SimulateRulesRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var vocabulary = await vocabularies.FetchAsync(call);
        var before = await cache.CurrentAsync(call);
        var policy = before.Policy.Copy();
        foreach (var key in request.Delete)
        {
            policy.Delete(Find(before, call, key).Scope);
        }

        var edits = request.Set.Select(rule => (rule, Merge: false)).Concat(request.Add.Select(rule => (rule, true)));
        foreach (var (message, merge) in edits)
        {
            RequireAdminister(before, call, message.Key);
            var rule = policy.Parse(message, vocabulary);
            policy.Put(merge ? rule.Plus(policy.FindRule(rule.Scope)) : rule);
        }

        return new() { Changes = { new Simulation(before, new Evaluator(policy), vocabulary).Changes() } };
    }

    private static Rule Masked(UpdateRuleRequest request, Rule current)
    {
        string[] lists = ["grant", "deny", "absolute_deny"];
        IEnumerable<string> paths = request.UpdateMask?.Paths is [_, ..] given ? given : lists;
        if (paths.Except(lists).FirstOrDefault() is { } unknown)
        {
            throw Refuse.Field("update_mask", string.Join(" or ", lists), unknown);
        }

        Rule From(string list) => paths.Contains(list) ? request.Rule : current;
        return new()
        {
            Key = request.Rule.Key,
            Grant = { From("grant").Grant },
            Deny = { From("deny").Deny },
            AbsoluteDeny = { From("absolute_deny").AbsoluteDeny },
        };
    }

    /// <summary>Comes before the key is parsed, which would tell whether its principal exists.</summary>
    private static void RequireAdminister(Evaluator evaluator, Call call, RuleKey? key)
    {
        var path = key?.Domain ?? "";
        new Acquaintance(evaluator, call).Domain(path);
        evaluator.RequireAdminister(call, evaluator.Policy.ParseDomain(path).Id);
    }

    private static PolicyRule Find(Evaluator evaluator, Call call, RuleKey? key)
    {
        RequireAdminister(evaluator, call, key);
        var scope = evaluator.Policy.Parse(key);
        return evaluator.Policy.FindRule(scope) ?? throw Refuse.NotFound("rule", evaluator.Policy.Describe(scope));
    }
}
