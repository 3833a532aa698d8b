using Grpc.Core;
using Plm.Access.AdHoc;
using Plm.Access.People;
using Plm.Access.Policies;
using Plm.Access.Rules;
using Plm.Access.SignIn;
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

        return await tokens.IsFreshSessionAsync(Call.Of(context), request.User, request.Secret)
            || await passwords.VerifyAsync(Call.Of(context), request.User, request.Secret)
            ? new()
            : throw new RefusalException(ErrorReason.NotSignedIn, "The password is wrong.")
            {
                Audit = new()
                {
                    Name = "sign-in-failed",
                    Subjects = { new Subject { Type = "user", Number = request.User } },
                },
            };
    }

    public override async Task<DecideClassesResponse> DecideClasses(
        DecideClassesRequest request, ServerCallContext context)
    {
        var permission = PermissionSet.Parse(request.Permission);
        var evaluator = await cache.CurrentAsync(Call.Of(context));
        var verdicts = request.Classes.Select(objectClass => evaluator.RightsOf(request.User, objectClass))
            .Select(rights =>
            rights.Plain.Covers(permission) ? ClassVerdict.Allowed
            : rights.With(owns: true, PermissionSet.None).Covers(permission) ? ClassVerdict.IfOwnedOrGranted
            : rights.With(owns: false, PermissionSet.All).Covers(permission) ? ClassVerdict.IfGranted
            : ClassVerdict.Refused);
        return new() { Verdicts = { verdicts } };
    }

    public override async Task<DecideObjectsResponse> DecideObjects(
        DecideObjectsRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var permission = PermissionSet.Parse(request.Permission);
        var evaluator = await cache.CurrentAsync(call);
        var entries = await database.ReadAsync(
            call,
            session => EntryStore.LoadAsync(session, request.Objects));
        var allowed = request.Objects.Select(facts => Target
            .RightsOf(request.User, evaluator, request.Classes[facts.ClassIndex], facts.Owner, entries[facts.Id])
            .Covers(permission));
        return new() { Allowed = { allowed } };
    }

    public override async Task<ListGrantsResponse> ListGrants(ListGrantsRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var principals = (await cache.CurrentAsync(call)).ReachOf(request.User).Named.Append(Principal.Everyone);
        var grants = await database.QueryAsync(
            call,
            $"""
            SELECT DISTINCT object_id, phase FROM ad_hoc_entries
            WHERE principal = ANY({principals.Column(one => one.Text)})
              AND permission = {PermissionSet.Parse(request.Permission).ToString()}
            """,
            row => new ObjectFacts { Id = row.Id("object_id"), Phase = row.Text("phase") });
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
