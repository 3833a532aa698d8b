using Grpc.Core;
using Plm.Access.Decisions;
using Plm.Access.Model;
using Plm.Access.Storage;
using Plm.Access.V1;

namespace Plm.Access.People;

internal sealed class DirectoryApi(PolicyCache cache, PolicyEditor editor) : DirectoryService.DirectoryServiceBase
{
    private const string UserFields = "display_name, email, organization, disabled or groups";

    public override Task<CreateUserResponse> CreateUser(CreateUserRequest request, ServerCallContext context) =>
        editor.EditOnceAsync(Call.Of(context), request, (policy, _) =>
        {
            var user = request.User ?? new User();
            if (policy.People.FindUser(Principal.ParseName(user.Name)) is { } existing)
            {
                throw Refuse.Exists("user", existing.Name);
            }

            var account = policy.People.Put(
                new Account(user.Name, user.DisplayName, user.Email, user.Organization, user.Disabled));
            policy.People.SetGroups(Principal.User(account.Name), user.Groups);
            return new CreateUserResponse { User = ToMessage(policy.People, account) };
        });

    public override Task<UpdateUserResponse> UpdateUser(UpdateUserRequest request, ServerCallContext context) =>
        editor.EditOnceAsync(Call.Of(context), request, (policy, _) =>
        {
            var user = request.User ?? new User();
            var account = policy.People.User(user.Name);
            foreach (var field in (request.UpdateMask?.Paths ?? []).DefaultIfEmpty(""))
            {
                account = field switch
                {
                    "display_name" => account with { DisplayName = user.DisplayName },
                    "email" => account with { Email = user.Email },
                    "organization" => account with { Organization = user.Organization },
                    "disabled" => account with { Disabled = user.Disabled },
                    "groups" => account,
                    _ => throw Refuse.Field("update_mask", UserFields, field),
                };
                if (field == "groups")
                {
                    policy.People.SetGroups(Principal.User(account.Name), user.Groups);
                }
            }

            var updated = policy.People.Put(account);
            return new UpdateUserResponse
            {
                User = ToMessage(policy.People, updated),
                Warnings = { Resignation.Warnings(Call.Of(context).User, policy) },
            };
        });

    public override async Task<GetUserResponse> GetUser(GetUserRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var evaluator = await cache.CurrentAsync(call);
        var people = evaluator.Policy.People;
        var account = new Acquaintance(evaluator, call).User(request.Name);
        var principals = people.ReachOf(Principal.User(account.Name)).Named.Where(principal => !principal.IsUser);
        return new()
        {
            User = ToMessage(people, account),
            Principals = { principals.Select(principal => principal.Text).Order(StringComparer.Ordinal) },
        };
    }

    public override async Task<ListUsersResponse> ListUsers(ListUsersRequest request, ServerCallContext context)
    {
        var people = await PeopleAsync(context);
        var (users, next) = new Page(request.PageSize, request.PageToken).Cut(people.Users, user => user.Name);
        return new() { Users = { users.Select(user => ToMessage(people, user)) }, NextPageToken = next };
    }

    public override Task<CreateGroupResponse> CreateGroup(CreateGroupRequest request, ServerCallContext context) =>
        editor.EditOnceAsync(Call.Of(context), request, (policy, _) =>
        {
            var group = request.Group ?? new Group();
            if (!policy.People.AddGroup(group.Name))
            {
                throw Refuse.Exists("group", group.Name);
            }

            return new CreateGroupResponse { Group = ChangeMembers(policy.People, group.Name, group.Members, []) };
        });

    public override Task<ChangeMembersResponse> ChangeMembers(
        ChangeMembersRequest request, ServerCallContext context) =>
        editor.EditOnceAsync(Call.Of(context), request, (policy, _) => new ChangeMembersResponse
        {
            Group = ChangeMembers(policy.People, request.Group, request.Add, request.Remove),
            Warnings = { Resignation.Warnings(Call.Of(context).User, policy) },
        });

    public override Task<DeleteGroupResponse> DeleteGroup(DeleteGroupRequest request, ServerCallContext context) =>
        editor.EditOnceAsync(Call.Of(context), request, (policy, _) =>
        {
            policy.Delete(Principal.Group(policy.People.Group(request.Name)));
            return new DeleteGroupResponse { Warnings = { Resignation.Warnings(Call.Of(context).User, policy) } };
        });

    public override async Task<ListGroupsResponse> ListGroups(ListGroupsRequest request, ServerCallContext context)
    {
        var people = await PeopleAsync(context);
        var members = people.MembersByGroup();
        var (names, next) = new Page(request.PageSize, request.PageToken).Cut(people.Groups, name => name);
        return new()
        {
            Groups = { names.Select(name => new Group { Name = name, Members = { members[name] } }) },
            NextPageToken = next,
        };
    }

    public override Task<CreateOrganizationResponse> CreateOrganization(
        CreateOrganizationRequest request, ServerCallContext context) =>
        editor.EditOnceAsync(Call.Of(context), request, (policy, _) =>
        {
            if (!policy.People.AddOrganization(request.Name))
            {
                throw Refuse.Exists("organization", request.Name);
            }

            return new CreateOrganizationResponse();
        });

    public override Task<DeleteOrganizationResponse> DeleteOrganization(
        DeleteOrganizationRequest request, ServerCallContext context) =>
        editor.EditOnceAsync(Call.Of(context), request, (policy, _) =>
        {
            policy.Delete(Principal.Organization(policy.People.Organization(request.Name)));
            return new DeleteOrganizationResponse();
        });

    public override async Task<ListOrganizationsResponse> ListOrganizations(
        ListOrganizationsRequest request, ServerCallContext context)
    {
        var people = await PeopleAsync(context);
        var (names, next) = new Page(request.PageSize, request.PageToken).Cut(people.Organizations, name => name);
        return new() { Names = { names }, NextPageToken = next };
    }

    private static Group ChangeMembers(
        UserDirectory people, string name, IEnumerable<string> add, IEnumerable<string> remove)
    {
        var group = people.Group(name);
        foreach (var member in remove)
        {
            people.Leave(new(group, people.Resolve(member)));
        }

        foreach (var member in add)
        {
            people.Join(new(group, people.Resolve(member)));
        }

        return new Group { Name = group, Members = { people.MembersByGroup()[group] } };
    }

    private static User ToMessage(UserDirectory people, Account account) => new()
    {
        Name = account.Name,
        DisplayName = account.DisplayName,
        Email = account.Email,
        Organization = account.Organization,
        Disabled = account.Disabled,
        Groups = { people.GroupsOf(Principal.User(account.Name)) },
    };

    private async Task<UserDirectory> PeopleAsync(ServerCallContext context)
    {
        var call = Call.Of(context);
        call.RequireInsider("the directory of users, groups and organizations");
        return (await cache.CurrentAsync(call)).Policy.People;
    }
}
