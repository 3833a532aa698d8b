using System.Text.RegularExpressions;
using System.Xml.Linq;
using Plm.Platform.Events;

namespace Plm.Tests.Platform;

public sealed class ArchitectureTests
{
    public static TheoryData<string> Services => [.. ApiCatalog.Services];

    [Theory, MemberData(nameof(Services))]
    public void A_service_references_only_the_platform(string service) =>
        Assert.Equal(["Plm.Platform"], ReferencesOf($"services/{service}"));

    [Fact]
    public void The_gateway_adds_only_the_client_that_the_web_app_uses() =>
        Assert.Equal(["Plm.Platform", "Plm.Client"], ReferencesOf("services/gateway"));

    [Theory, InlineData("services/platform"), InlineData("clients/dotnet")]
    public void Shared_code_references_only_the_protos(string folder) =>
        Assert.Equal(["Plm.Protos"], ReferencesOf(folder));

    [Fact]
    public void The_tool_uses_no_service_directly()
    {
        var used = System.Reflection.Assembly.Load("plm")
            .GetReferencedAssemblies().Select(name => name.Name.ToLowerInvariant());

        Assert.Contains("plm.client", used);
        Assert.Empty(used.Intersect(ApiCatalog.Services.Select(service => $"plm.{service}").Append("npgsql")));
    }

    [Fact]
    public void Every_public_write_takes_a_request_id_unless_it_starts_or_ends_a_session()
    {
        var without = ApiCatalog.Rpcs.Values
            .Where(rpc => !rpc.IsRead && rpc.Audience != Audience.Internal)
            .Where(rpc => rpc.Method.InputType.FindFieldByName("request_id") is null);

        Assert.Equal(["FinishOpenIdSignIn", "SignIn", "SignOut"], without.Select(rpc => rpc.Method.Name).Order());
    }

    [Theory]
    [InlineData("protos"), InlineData("services"), InlineData("clients"), InlineData("tests")]
    [InlineData("examples"), InlineData("build/rigs")]
    public void Usings_are_in_the_order_that_dotnet_format_gives_them(string folder)
    {
        var files = Directory.GetFiles(Path.Combine(Repository, folder), "*.cs", SearchOption.AllDirectories);

        Assert.NotEmpty(files);
        Assert.All(files, file =>
        {
            var usings = Regex.Matches(File.ReadAllText(file), @"(?m)^using (static )?([\w.]+)( =)?");
            Assert.Equal(
                usings.OrderBy(one => (one.Groups[3].Success, one.Groups[1].Success))
                    .ThenBy(one => one.Groups[2].Value.Split('.')[0] != "System")
                    .ThenBy(one => one.Groups[2].Value, StringComparer.OrdinalIgnoreCase)
                    .Select(one => one.Value),
                usings.Select(one => one.Value));
        });
    }

    private static IEnumerable<string> ReferencesOf(string folder) =>
        XDocument.Load(Directory.GetFiles(Path.Combine(Repository, folder), "*.csproj").Single())
            .Descendants("ProjectReference")
            .Select(reference => Path.GetFileNameWithoutExtension(reference.Attribute("Include").Value));
}
