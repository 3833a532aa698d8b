using Plm.Workflow.V1;

namespace Plm.Lifecycle.Phases;

/// <summary>What workflow and access have said in one submission, whose versions mostly share teams.</summary>
internal sealed class StaffingLookups(Peers peers, Call call)
{
    private readonly Dictionary<string, IReadOnlyList<Role>> _roles = [];
    private readonly Dictionary<string, string[]> _users = [];

    public async Task<IReadOnlyList<Role>> RolesAsync(string? workflow)
    {
        if (workflow is null)
        {
            return [];
        }

        if (!_roles.TryGetValue(workflow, out var roles))
        {
            var client = new WorkflowTemplateService.WorkflowTemplateServiceClient(peers.AsSystem(call));
            roles = (await client.ListApprovingRolesAsync(new() { Name = workflow })).Roles;
            _roles[workflow] = roles;
        }

        return roles;
    }

    public async Task<List<Reviewer>> MarkDisabledAsync(List<Reviewer> reviewers)
    {
        var unknown = reviewers.Select(one => one.Principal).Where(principal => !_users.ContainsKey(principal));
        foreach (var (principal, users) in await peers.UsersOfAsync(call, unknown))
        {
            _users[principal] = users;
        }

        return reviewers.ConvertAll(one => new Reviewer(one) { Disabled = _users[one.Principal].Length == 0 });
    }

    /// <summary>The enabled users among reviewers who have been through <see cref="MarkDisabledAsync"/>.</summary>
    public IEnumerable<string> UsersOf(IEnumerable<Reviewer> reviewers) =>
        reviewers.SelectMany(one => _users[one.Principal]).Distinct();
}
