using Grpc.Core;
using Plm.Access.Decisions;
using Plm.Access.Model;
using Plm.Access.Storage;
using Plm.Access.V1;
using Plm.Hooks.V1;
using Plm.Platform.Hooks;
using Plm.Platform.Text;

namespace Plm.Access.Domains;

internal sealed class DomainApi(Database database, PolicyCache cache, PolicyEditor editor, Guards guards)
    : DomainService.DomainServiceBase
{
    public override Task<CreateDomainResponse> CreateDomain(CreateDomainRequest request, ServerCallContext context) =>
        editor.EditOnceAsync(Call.Of(context), request, (policy, before) =>
        {
            var (nearest, missing) = policy.Domains.Walk(request.Path);

            // The refusal names a domain, so the first to be tried is one that the caller knows of.
            var known = new Acquaintance(before, Call.Of(context)).NearestKnown(nearest);
            before.RequireAdminister(Call.Of(context), known.Id);
            before.RequireAdminister(Call.Of(context), nearest.Id);
            if (missing.Length == 0)
            {
                throw Refuse.Exists("domain", policy.Domains.PathOf(nearest.Id));
            }

            var created = policy.Domains.Ensure(request.Path);
            return new CreateDomainResponse { Domain = ToMessage(policy.Domains, created) };
        });

    public override async Task<GetDomainResponse> GetDomain(GetDomainRequest request, ServerCallContext context)
    {
        var (tree, known) = await TreeAsync(context);
        var node = request.Path.Length == 0 && request.Id != 0 ? known.Domain(request.Id) : known.Domain(request.Path);
        return new()
        {
            Domain = ToMessage(tree, node),
            Ancestors = { tree.Chain(node.ParentId).Select(ancestor => ToMessage(tree, ancestor)) },
        };
    }

    public override async Task<ListDomainsResponse> ListDomains(ListDomainsRequest request, ServerCallContext context)
    {
        var (tree, known) = await TreeAsync(context);
        var top = known.Domain(request.Path);
        var within = tree.All.Where(node => tree.IsWithin(node.Id, top.Id) && known.Knows(node))
            .Select(node => ToMessage(tree, node));
        var (domains, next) = new Page(request.PageSize, request.PageToken).Cut(within, domain => domain.Path);
        return new() { Domains = { domains }, NextPageToken = next };
    }

    public override async Task<IsAncestorResponse> IsAncestor(IsAncestorRequest request, ServerCallContext context)
    {
        var (tree, known) = await TreeAsync(context);
        return new()
        {
            IsAncestor = request is { Ancestor.Length: > 0, Domain.Length: > 0 }
                && tree.IsWithin(known.Domain(request.Domain).ParentId, known.Domain(request.Ancestor).Id),
        };
    }

    public override Task<MoveDomainResponse> MoveDomain(MoveDomainRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var answer = new MoveDomainResponse();
            var oldPath = "";
            await editor.EditAsync(session, (policy, before) =>
            {
                var known = new Acquaintance(before, session.Call);
                var node = known.Domain(request.Path);
                var parent = known.Domain(request.Parent);
                before.RequireAdminister(session.Call, Math.Max(node.ParentId, DomainTree.RootId));
                before.RequireAdminister(session.Call, parent.Id);
                oldPath = policy.Domains.PathOf(node.Id);
                answer.Domain = ToMessage(policy.Domains, policy.Domains.Move(node, parent));
            });
            if (oldPath != answer.Domain.Path)
            {
                var subject = new Subject { Id = answer.Domain.Id, Type = "domain", Number = oldPath };
                DomainEvents.Describe(subject, Names.ParentOf(oldPath), Names.ParentOf(answer.Domain.Path));
                GuardedObject[] guarded = [new() { Subject = subject }];
                await guards.AskAsync(session, DomainEvents.Before, guarded);
                await guards.AskAsync(session, DomainEvents.After, guarded);
            }

            return answer;
        });

    public override Task<RenameDomainResponse> RenameDomain(RenameDomainRequest request, ServerCallContext context) =>
        editor.EditOnceAsync(Call.Of(context), request, (policy, before) =>
        {
            var node = new Acquaintance(before, Call.Of(context)).Domain(request.Path);
            before.RequireAdminister(Call.Of(context), Math.Max(node.ParentId, DomainTree.RootId));
            var renamed = policy.Domains.Rename(node, request.Name);
            return new RenameDomainResponse { Domain = ToMessage(policy.Domains, renamed) };
        });

    private static Domain ToMessage(DomainTree tree, DomainNode node) =>
        new() { Id = node.Id, ParentId = node.ParentId, Path = tree.PathOf(node.Id) };

    private async Task<(DomainTree Tree, Acquaintance Known)> TreeAsync(ServerCallContext context)
    {
        var call = Call.Of(context);
        var evaluator = await cache.CurrentAsync(call);
        return (evaluator.Policy.Domains, new(evaluator, call));
    }
}
