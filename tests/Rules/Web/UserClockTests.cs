using Plm.Gateway.Web.Basics;
using Plm.Platform.Errors;

namespace Plm.Tests.Web;

public sealed class UserClockTests
{
    private static readonly UserClock India = UserClock.In("No/Such_Zone", 330);

    [Fact]
    public void A_time_is_read_and_shown_in_the_users_zone()
    {
        Assert.Equal(DateTimeOffset.Parse("2027-01-30T18:30:00Z"), India.Parse("From", " 2027-01-31 "));
        Assert.Equal("Held until 2027-02-01 04:30.", India.Localize("Held until 2027-01-31T23:00:00Z."));
    }

    [Theory, InlineData("soon"), InlineData("31/01/2027"), InlineData("2027-02-30"), InlineData("0001-01-01")]
    public void What_is_no_time_is_refused_with_an_example(string typed) =>
        Assert.Contains(
            "such as 2027-01-31", Assert.Throws<RefusalException>(() => India.Parse("From", typed)).Message);
}
