using System.Globalization;
using Google.Protobuf.WellKnownTypes;

namespace Plm.Gateway.Web.Basics;

/// <summary>Values as the pages word them, and lists as people type them.</summary>
internal static class Display
{
    public static string Time(Timestamp? time) =>
        time?.ToDateTime().ToString("yyyy-MM-dd HH:mm 'UTC'", CultureInfo.InvariantCulture) ?? "";

    public static string List(IEnumerable<string> items) => string.Join(", ", items);

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    public static string[] Items(string text) =>
        text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    public static IEnumerable<ObjectRef> Numbers(string text) =>
        Items(text).Select(number => new ObjectRef { Number = number });
}
