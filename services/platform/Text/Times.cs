using Google.Protobuf.WellKnownTypes;

namespace Plm.Platform.Text;

public static class Times
{
    /// <summary>An optional time from a request.</summary>
    public static DateTimeOffset? Of(string field, Timestamp? time) => time switch
    {
        null => null,
        { Seconds: >= 0 and < 32_503_680_000, Nanos: >= 0 and < 1_000_000_000 } => time.ToDateTimeOffset(),
        _ => throw Refuse.Field(field, "in the years 1970 to 2999", $"{time.Seconds} seconds"),
    };
}
