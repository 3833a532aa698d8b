using Plm.Access.V1;

namespace Plm.Cli.Access;

internal static class DirectoryCommands
{
    public static void AddTo(Command root)
    {
        AddUserCommands(Verb.Group(root, "user", "People and integrations."));
        AddGroupCommands(Verb.Group(root, "group", "Groups, which can nest."));
        AddOrganizationCommands(Verb.Group(root, "org", "Organizations."));
    }

    private static void AddUserCommands(Command user)
    {
        Verb.Add(user, "add", "Create a user.", verb =>
        {
            var fields = UserFields(verb);
            return async run =>
                run.Confirm(await run.Server.Directory.CreateUserAsync(new() { User = fields(run).User }), "Created.");
        });
        Verb.Add(user, "set", "Change a user. The groups given replace all earlier ones.", verb =>
        {
            var fields = UserFields(verb);
            return async run =>
            {
                var answer = await run.Server.Directory.UpdateUserAsync(fields(run));
                run.Confirm(answer, "Changed.");
                run.Warn(answer.Warnings);
            };
        });
        Verb.Add(user, "disable", "End a user's access, and say what they hold.", verb => SetDisabled(verb, true));
        Verb.Add(user, "enable", "Give a disabled user their access back.", verb => SetDisabled(verb, false));
        HandOverCommands.AddTo(user);
        Verb.Add(user, "show", "Show a user.", verb =>
        {
            var name = verb.Argument("NAME", "The user. By default yourself.", optional: true);
            return async run =>
            {
                var answer = await run.Server.Directory.GetUserAsync(new() { Name = run[name] });
                run.Show(answer, () => run.Out.Facts(
                    ("User", answer.User.Name),
                    ("Name", answer.User.DisplayName),
                    ("Email", answer.User.Email),
                    ("Disabled", answer.User.Disabled),
                    ("Member of", answer.Principals)));
            };
        });
        Verb.Add(user, "list", "List the users.", _ => async run =>
        {
            var users = await Pages.CollectAsync(
                new ListUsersRequest(), run.Server.Directory.ListUsersAsync, page => page.Users);
            run.Table(
                new ListUsersResponse { Users = { users } }, users, "USER,NAME,ORGANIZATION,GROUPS,DISABLED", one =>
                [one.Name, one.DisplayName, one.Organization, one.Groups, one.Disabled]);
        });
    }

    private static Func<Run, UpdateUserRequest> UserFields(Verb verb)
    {
        var name = verb.Argument("NAME", "The user's name.");
        var groups = verb.Texts("--group", "A group to be in.");
        var display = verb.Text("--display-name", "The name that people read.");
        var email = verb.Text("--email", "The mail address.");
        var organization = verb.Text("--org", "The organization.");
        (Option Option, string Path)[] paths =
            [(groups, "groups"), (display, "display_name"), (email, "email"), (organization, "organization")];
        return run => new UpdateUserRequest
        {
            User = new User
            {
                Name = run[name],
                Groups = { run[groups] },
                DisplayName = run[display],
                Email = run[email],
                Organization = run[organization],
            },
            UpdateMask = new() { Paths = { paths.Where(field => run.Has(field.Option)).Select(field => field.Path) } },
        };
    }

    private static Func<Run, Task> SetDisabled(Verb verb, bool disabled)
    {
        var name = verb.Argument("NAME", "The user.");
        return async run =>
        {
            var answer = await run.Server.Directory.UpdateUserAsync(new()
            {
                User = new() { Name = run[name], Disabled = disabled },
                UpdateMask = new() { Paths = { "disabled" } },
            });
            run.Confirm(answer, disabled ? "Disabled." : "Enabled.");
            run.Warn(answer.Warnings);
            if (disabled && answer.Warnings.Count == 0)
            {
                await HandOverCommands.RemindAsync(run, answer.User.Name);
            }
        };
    }

    private static void AddGroupCommands(Command group)
    {
        Verb.Add(group, "add", "Create a group.", verb =>
        {
            var name = verb.Argument("GROUP", "Its name.");
            var members = Members(verb, optional: true);
            return async run => run.Confirm(
                await run.Server.Directory.CreateGroupAsync(
                    new() { Group = new() { Name = run[name], Members = { members(run) } } }),
                "Created.");
        });
        Verb.Add(group, "join", "Add members to a group.", verb =>
        {
            var name = verb.Argument("GROUP", "The group.");
            var members = Members(verb, optional: false);
            return async run => run.Confirm(
                await run.Server.Directory.ChangeMembersAsync(new() { Group = run[name], Add = { members(run) } }),
                "Added.");
        });
        Verb.Add(group, "leave", "Remove members from a group.", verb =>
        {
            var name = verb.Argument("GROUP", "The group.");
            var members = Members(verb, optional: false);
            return async run =>
            {
                var answer = await run.Server.Directory.ChangeMembersAsync(
                    new() { Group = run[name], Remove = { members(run) } });
                run.Confirm(answer, "Removed.");
                run.Warn(answer.Warnings);
            };
        });
        Verb.Add(group, "remove", "Delete a group.", verb =>
        {
            var name = verb.Argument("GROUP", "The group.");
            return async run =>
            {
                var answer = await run.Server.Directory.DeleteGroupAsync(new() { Name = run[name] });
                run.Confirm(answer, "Deleted.");
                run.Warn(answer.Warnings);
            };
        });
        Verb.Add(group, "list", "List the groups.", _ => async run =>
        {
            var groups = await Pages.CollectAsync(
                new ListGroupsRequest(), run.Server.Directory.ListGroupsAsync, page => page.Groups);
            run.Table(new ListGroupsResponse { Groups = { groups } }, groups, "GROUP,MEMBERS", one =>
                [one.Name, one.Members]);
        });
    }

    private static Func<Run, IEnumerable<string>> Members(Verb verb, bool optional)
    {
        var members = verb.Arguments("MEMBER", "A user's name, group:NAME or org:NAME.", optional);
        return run => run[members].Select(member => member.Contains(':') ? member : $"user:{member}");
    }

    private static void AddOrganizationCommands(Command organization)
    {
        Verb.Add(organization, "add", "Create an organization.", verb =>
        {
            var name = verb.Argument("NAME", "Its name.");
            return async run =>
                run.Confirm(await run.Server.Directory.CreateOrganizationAsync(new() { Name = run[name] }), "Created.");
        });
        Verb.Add(organization, "remove", "Delete an organization.", verb =>
        {
            var name = verb.Argument("NAME", "Its name.");
            return async run =>
                run.Confirm(await run.Server.Directory.DeleteOrganizationAsync(new() { Name = run[name] }), "Deleted.");
        });
        Verb.Add(organization, "list", "List the organizations.", _ => async run =>
        {
            var names = await Pages.CollectAsync(
                new ListOrganizationsRequest(), run.Server.Directory.ListOrganizationsAsync, page => page.Names);
            run.Show(new ListOrganizationsResponse { Names = { names } }, () => names.ForEach(run.Out.Line));
        });
    }
}
