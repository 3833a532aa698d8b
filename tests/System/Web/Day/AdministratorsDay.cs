namespace Plm.Tests.Web.Day;

internal static class AdministratorsDay
{
    public static async Task SetUpAsync(Visitor admin, string token)
    {
        await ChooseTheFirstPasswordAsync(admin, token);
        await admin.FollowAsync("Browse");
        await admin.ActAsync("New folder", ("Name", "Pumps"), ("Kind", "product"));
        await admin.ActAsync("New folder", ("Name", "Valves"), ("Kind", "product"));
        await admin.FollowAsync("Valves");
        await admin.SeeAsync("All / Valves");
        await admin.ActAsync("New part", ("Name", "Secret valve"), ("Number", "VALVE"));
        await admin.SeeAsync("VALVE Secret valve");

        await admin.FollowAsync("Administration");
        foreach (var (name, group) in new[] { ("eve", "engineers"), ("abe", "viewers"), ("pat", "viewers") })
        {
            await admin.ActAsync("New user", ("Name", name), ("Groups", group), ("Password", Visitor.Password));
        }

        await admin.FollowAsync("Types");
        await admin.BeginAsync("Edit part");
        await admin.PressAsync("Add an attribute");
        await admin.Dialog.GetByRole(Microsoft.Playwright.AriaRole.Group).Last.WaitForAsync();
        await admin.FillAsync(("Attribute", "finish"));
        await admin.SeeAsync("part.finish");
        await admin.InspectAsync("type-form");
        await admin.ConfirmAsync();

        await admin.FollowAsync("Approval");
        await admin.ActAsync("New product team", ("Product or library", "Pumps"), ("Approver", "user:abe"));
        await admin.SeeAsync("Pumps Approver: abe");
        await admin.ActAsync("New policy", ("In the product", "Pumps"), ("reaches-no-unit", "yes"));
        await admin.SeeAsync("part Pumps yes reaches-no-unit");
    }

    public static async Task ShareTheProductAsync(Visitor admin)
    {
        await admin.FollowAsync("People");
        await admin.ActAsync("New organization", ("Name", "acme"));

        // The form has forgotten the groups of the users before.
        await admin.ActAsync("New user", ("Name", "sue"), ("Organization", "acme"), ("Password", Visitor.Password));
        await admin.BeginAsync("Share a product", ("With", "user:pat"), ("Product or folder", "/Pumps"));
        await admin.SeeAsync("pat can read other products too");
        await admin.FillAsync(("With", "org:acme"));
        await admin.MissAsync("can read other products");
        await admin.InspectAsync("share");
        await admin.ConfirmAsync();

        await admin.PressAsync("View as sue");
        await admin.SeeAsync("You are seeing what sue sees");
        await admin.SeeAsync("Pumps product");
        await admin.MissAsync("Valves");
        await admin.PressAsync("Back to my own account");
        await admin.SeeAsync("Administration People");
    }

    public static async Task SeeALeaverOutAsync(Visitor admin)
    {
        await admin.ActAsync("More eve > Disable eve");
        await admin.SeeAsync("eve still holds: check-out (1)");
        await admin.ActAsync("Edit engineers", ("Members", "user:pat"));
        await admin.ActAsync("More eve > Hand over the work of eve", ("Successor", "pat"));
        await admin.SeeAsync("pat has taken over");

        await admin.FollowAsync("Audit trail");
        await admin.FillAsync(("About", "eve"));
        await admin.SeeAsync("admin disabled");
        await admin.GoAsync("/admin?tab=audit-trail&by=abe");
        await admin.SeeAsync("abe signed in");
        await admin.MissAsync("admin disabled");
        await admin.FillAsync(("Until", "2020-01-01"));
        await admin.SeeAsync("Nothing fits.");
    }

    private static async Task ChooseTheFirstPasswordAsync(Visitor admin, string token)
    {
        await admin.GoAsync("/");
        await admin.SeeAsync("Welcome to PLM");
        await admin.InspectAsync("welcome");
        foreach (var (typed, answer) in new[] { ("a guess", "That is not the token."), (token, "First steps") })
        {
            await admin.FillAsync(
                ("Administrator's token", typed), ("New password", Visitor.Password),
                ("The same again", Visitor.Password));
            await admin.PressAsync("Set it and sign in");
            await admin.SeeAsync(answer);
        }

        await admin.InspectAsync("first-steps");
    }
}
