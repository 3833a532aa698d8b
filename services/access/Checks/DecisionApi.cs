using Grpc.Core;
using Plm.Access.Decisions;
using Plm.Access.Model;
using Plm.Access.SignIn;
using Plm.Access.Storage;
using Plm.Access.V1;

namespace Plm.Access.Checks;

internal sealed class DecisionApi(Database database, PolicyCache cache, Tokens tokens, Passwords passwords)
    : DecisionService.DecisionServiceBase
{
    public override Task<AuthenticateResponse> Authenticate(AuthenticateRequest request, ServerCallContext context) =>
        tokens.AuthenticateAsync(request.Token, context.CancellationToken);

    public override async Task<ReauthenticateResponse> Reauthenticate(
        ReauthenticateRequest request, ServerCallContext context)
    {
        if (request.Secret.Length == 0)
        {
            throw new RefusalException(ErrorReason.NotSignedIn, "This signature needs your password.");
        }

        var call = Call.Of(context);
        var isProven = await tokens.IsFreshSessionAsync(call, request.User, request.Secret)
            || await passwords.VerifyAsync(call, request.User, request.Secret);
        if (!isProven)
        {
            throw new RefusalException(ErrorReason.NotSignedIn, "The password is wrong.")
            {
                Audit = Passwords.FailureOf(request.User),
            };
        }

        return new();
    }

    public override async Task<DecideClassesResponse> DecideClasses(
        DecideClassesRequest request, ServerCallContext context)
    {
        var permission = PermissionSet.Parse(request.Permission);
        var evaluator = await cache.CurrentAsync(Call.Of(context));
        var verdicts = request.Classes.Select(
            objectClass => evaluator.RightsOf(request.User, objectClass).VerdictOn(permission));
        return new() { Verdicts = { verdicts } };
    }

    public override async Task<DecideObjectsResponse> DecideObjects(
        DecideObjectsRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var permission = PermissionSet.Parse(request.Permission);
        var evaluator = await cache.CurrentAsync(call);
        var entries = await database.ReadAsync(call, session => EntryStore.LoadAsync(session, request.Objects));
        var allowed = request.Objects.Select(facts => Target
            .RightsOf(request.User, evaluator, request.Classes[facts.ClassIndex], facts.Owner, entries[facts.Id])
            .Covers(permission));
        return new() { Allowed = { allowed } };
    }

    public override async Task<ListGrantsResponse> ListGrants(ListGrantsRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var principals = (await cache.CurrentAsync(call)).ReachOf(request.User).Named.Append(Principal.Everyone);
        var permission = PermissionSet.Parse(request.Permission);
        var grants = await database.PeekAsync(call, session => EntryStore.GrantsAsync(session, principals, permission));
        return new() { Grants = { grants } };
    }

    public override async Task<ExpandPrincipalsResponse> ExpandPrincipals(
        ExpandPrincipalsRequest request, ServerCallContext context)
    {
        var evaluator = await cache.CurrentAsync(Call.Of(context));
        var users = evaluator.Policy.People.Users.Where(user => !user.Disabled).Column(user => user.Name);
        var roles = request.Roles.Select(role =>
        {
            var principals = role.Members.Column(
                member => request.Strict ? evaluator.Policy.People.ResolveMember(member) : Principal.Parse(member));
            return new Role
            {
                Name = role.Name,
                Members = { users.Where(user => principals.Any(evaluator.ReachOf(user).IsIn)) },
            };
        });
        return new() { Roles = { roles } };
    }
}
