namespace Plm.Tests.Web.Day;

/// <summary>A new server and its people, who use nothing but their browsers.</summary>
internal sealed class Company(Browser browser, Scene scene)
{
    public Scene Scene => scene;

    public Task<Visitor> VisitAsync() => browser.VisitAsync(scene, zone: "Asia/Tokyo");

    public async Task<Visitor> SignInAsync(string user)
    {
        var visitor = await VisitAsync();
        await visitor.GoAsync("/");
        await visitor.SubmitSignInAsync(user, Visitor.Password);
        await visitor.SeeAsync("My tasks");
        return visitor;
    }
}
