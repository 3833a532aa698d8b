using Grpc.Core;
using Plm.Access.Decisions;
using Plm.Access.Model;
using Plm.Access.Storage;
using Plm.Access.V1;
using Plm.Platform.Events;
using Plm.Platform.Text;

namespace Plm.Access.Checks;

internal sealed class CheckApi(Database database, PolicyCache cache, Targets targets, VersioningPeer versioning)
    : CheckService.CheckServiceBase
{
    public override async Task<HasAccessResponse> HasAccess(HasAccessRequest request, ServerCallContext context)
    {
        var inquiry = await OpenAsync(Call.Of(context), request.Question);
        return new() { Allowed = inquiry.Targets.All(inquiry.Allows) };
    }

    public override async Task<CheckAccessResponse> CheckAccess(CheckAccessRequest request, ServerCallContext context)
    {
        var inquiry = await OpenAsync(Call.Of(context), request.Question);
        var refused = Array.FindIndex(inquiry.Targets, target => !inquiry.Allows(target));
        if (refused < 0)
        {
            return new();
        }

        var subject = inquiry.Targets[refused]?.Subject ?? new Subject
        {
            Type = "object",
            Number = $"{request.Question.Objects[refused].Describe()} (which is missing or hidden)",
        };
        throw Refuse.NotAuthorized(inquiry.User, $"{inquiry.Permission}", subject);
    }

    public override async Task<FilterObjectsResponse> FilterObjects(
        FilterObjectsRequest request, ServerCallContext context)
    {
        if (request.Question is { Objects.Count: 0, Selector: null })
        {
            return new();
        }

        var inquiry = await OpenAsync(Call.Of(context), request.Question);
        return new() { Objects = { request.Question.Objects.Where((_, i) => inquiry.Allows(inquiry.Targets[i])) } };
    }

    public override async Task<ExplainAccessResponse> ExplainAccess(
        ExplainAccessRequest request, ServerCallContext context)
    {
        var inquiry = await OpenAsync(Call.Of(context), request.Question);
        return inquiry.Explain(inquiry.User, OnlyTarget(inquiry, request.Question));
    }

    public override async Task<ListPermissionsResponse> ListPermissions(
        ListPermissionsRequest request, ServerCallContext context)
    {
        var inquiry = await OpenAsync(Call.Of(context), new Question
        {
            User = request.User,
            Permission = Permissions.Read,
            Objects = { request.Objects },
            Selector = request.Selector,
        });
        var rights = Targets.RequireAll(inquiry.Targets, request.Objects)
            .Select(target => target.RightsOf(inquiry.User, inquiry.Evaluator));
        return new() { Held = { rights.Select(held => new HeldPermissions { Permissions = { held.Each() } }) } };
    }

    public override async Task<WhoCanResponse> WhoCan(WhoCanRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var question = new Question { Permission = request.Permission, Selector = request.Selector };
        question.Objects.Add(request.Object is null ? [] : [request.Object]);
        var inquiry = await OpenAsync(call, question);
        var target = OnlyTarget(inquiry, question);
        target.Require(call.User, inquiry.Evaluator, PermissionSet.Administer);
        var users = inquiry.Evaluator.Policy.People.Users.Select(user => user.Name)
            .Where(user => (inquiry with { User = user }).Allows(target));
        var (page, next) = new Page(request.PageSize, request.PageToken).Cut(users, user => user);
        return new()
        {
            Holders =
            {
                page.Select(
                    user => new Holder { User = user, Reason = inquiry.Explain(user, target).Deciding.Description }),
            },
            NextPageToken = next,
        };
    }

    public override async Task<ReportAccessResponse> ReportAccess(
        ReportAccessRequest request, ServerCallContext context)
    {
        // The prefix keeps what a caller says apart from the refusals that the services log themselves.
        var name = $"reported-{(request.Name.Length > 0 ? Names.Key("the name", request.Name) : "not-authorized")}";
        var comment = Names.Prose("the comment", request.Comment);
        var call = Call.Of(context);
        var inquiry = await OpenAsync(call, request.Question);
        var subjects = Targets.RequireAll(inquiry.Targets, request.Question.Objects).Select(target => target.Subject);
        var details = new Dictionary<string, string>
        {
            ["permission"] = $"{inquiry.Permission}",
            ["user"] = inquiry.User,
            ["comment"] = comment,
        };
        return await database.WriteOnceAsync(call, request, async session =>
        {
            await session.LogAsync(name, subjects.Distinct(), details);
            return new ReportAccessResponse { Event = name };
        });
    }

    public override async Task<ListDecidingFactsResponse> ListDecidingFacts(
        ListDecidingFactsRequest request, ServerCallContext context)
    {
        var types = new Vocabulary(await versioning.TypePathsAsync(Call.Of(context)), states: []);
        var type = types.Type(request.Type) is { Length: > 0 } named ? named : "part";
        return new() { Facts = { DecidingFacts.Of(types.PathOf(type)) } };
    }

    private static Target OnlyTarget(Inquiry inquiry, Question question)
    {
        if (inquiry.Targets.Length > 1 || !inquiry.Permission.IsSingle())
        {
            throw Refuse.Invalid("Ask about one permission on one object or class.");
        }

        return inquiry.Targets[0] ?? throw Refuse.Missing(question.Objects[0]);
    }

    private async Task<Inquiry> OpenAsync(Call call, Question? question)
    {
        if (question is null || (question.Selector is null) == (question.Objects.Count == 0))
        {
            throw Refuse.Invalid("A question must name either objects or a selector.");
        }

        var permission = PermissionSet.Parse(question.Permission);
        var evaluator = await cache.AdmittedAsync(call);
        var user = question.User.Length > 0 ? Principal.ParseName(question.User) : call.User;
        var found = question.Selector is null
            ? await targets.FindAsync(call, evaluator, question.Objects)
            : [await targets.OfClassAsync(call, evaluator, question.Selector)];
        if (user != call.User)
        {
            foreach (var target in found.OfType<Target>())
            {
                target.Require(call.User, evaluator, PermissionSet.Administer);
            }
        }

        // An outsider learns whether another user exists only by administering what they ask about.
        if (!call.IsOutsider || found.Any(target => target is not null))
        {
            evaluator.Policy.People.User(user);
        }

        return new Inquiry(evaluator, user, permission, found);
    }

    private sealed record Inquiry(Evaluator Evaluator, string User, PermissionSet Permission, Target?[] Targets)
    {
        public bool Allows(Target? target) => target?.RightsOf(User, Evaluator).Covers(Permission) ?? false;

        public ExplainAccessResponse Explain(string user, Target target) =>
            new Explanation(Evaluator, user, Permission, target).ToMessage();
    }
}
