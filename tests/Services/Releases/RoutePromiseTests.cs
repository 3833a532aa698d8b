using Plm.Recorder;

namespace Plm.Tests.Releases;

public sealed class RoutePromiseTests
{
    public static TheoryData<string> Versions => [.. Release.StoredVersions];

    [Theory, MemberData(nameof(Versions))]
    public async Task Routes_keep_their_methods_parameters_and_bodies(string version)
    {
        var server = await Servers.GetAsync(Serving.OneProcess);

        Release.Stored(version).Hold("routes", await RouteSurvey.TakeAsync(server.Addresses.Url));
    }
}
