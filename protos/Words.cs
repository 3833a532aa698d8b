using System.Text.Json;

namespace Plm.Common.V1;

/// <summary>
/// An enum's values as people write them, such as use-as-is. The first, which means "not given", has no word.
/// </summary>
public static class Words
{
    public static string Of<T>(T value) where T : struct, Enum => value.Equals(default(T)) ? "" : Name(value);

    /// <summary>For an enum whose first value means something.</summary>
    public static string Name<T>(T value) where T : struct, Enum =>
        JsonNamingPolicy.KebabCaseLower.ConvertName($"{value}");

    public static T? Parse<T>(string text) where T : struct, Enum =>
        Enum.GetValues<T>().Skip(1).Cast<T?>().FirstOrDefault(
            value => Of(value!.Value) == text.Trim().ToLowerInvariant().Replace(' ', '-').Replace('_', '-'));

    public static string Choices<T>() where T : struct, Enum =>
        $"one of {string.Join(", ", Enum.GetValues<T>().Skip(1).Select(Of))}";
}
