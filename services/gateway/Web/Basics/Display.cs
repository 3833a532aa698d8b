using System.Globalization;

namespace Plm.Gateway.Web.Basics;

/// <summary>Values as the pages word them.</summary>
internal static class Display
{
    public static string List(IEnumerable<string> items) => string.Join(", ", items);

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>A key such as change-notice or find_number, as the start of a sentence.</summary>
    public static string Title(string key) =>
        key.Length == 0 ? "" : char.ToUpperInvariant(key[0]) + key[1..].Replace('-', ' ').Replace('_', ' ');

    public static string Size(long bytes) => bytes switch
    {
        < 1_000 => Count(bytes, "byte"),
        < 1_000_000 => string.Create(CultureInfo.InvariantCulture, $"{bytes / 1e3:0.#} kB"),
        < 1_000_000_000 => string.Create(CultureInfo.InvariantCulture, $"{bytes / 1e6:0.#} MB"),
        _ => string.Create(CultureInfo.InvariantCulture, $"{bytes / 1e9:0.#} GB"),
    };

    /// <summary>As in "ann" or "quality (group)".</summary>
    public static string Principal(string principal) => principal.Split(':', 2) switch
    {
        ["user", var name] => name,
        ["group", var name] => $"{name} (group)",
        ["org", var name] => $"{name} (organization)",
        ["everyone-except", var other] => $"everyone except {Principal(other)}",
        _ => principal,
    };

    public static string Principals(IEnumerable<string> principals) => List(principals.Select(Principal));
}
