using System.Text.RegularExpressions;

namespace Plm.Tests.Docs;

internal static class Manual
{
    /// <summary>The README, and then the pages in the order of its table.</summary>
    public static readonly string[] Pages =
    [
        "README.md",
        .. Regex.Matches(Read("README.md"), @"\| \[.*?\]\((docs/.*?\.md)\)").Select(link => link.Groups[1].Value),
    ];

    public static string Read(string page) => File.ReadAllText(Path.Combine(Repository, page));
}
