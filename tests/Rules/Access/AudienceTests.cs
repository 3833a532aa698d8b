using Plm.Platform.Events;

namespace Plm.Tests.Access;

public sealed class AudienceTests
{
    [Fact]
    public void Only_sign_in_is_open_to_anyone() => Assert.Equal(
        ["BeginOpenIdSignIn", "FinishOpenIdSignIn", "GetSignInOptions", "SignIn"],
        ApiCatalog.Rpcs.Values.Where(rpc => rpc.Audience == Audience.Anonymous).Select(rpc => rpc.Method.Name).Order());
}
