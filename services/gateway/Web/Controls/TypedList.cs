namespace Plm.Gateway.Web.Controls;

/// <summary>A list in a form. Only its difference is sent, so what someone else did meanwhile stays.</summary>
public sealed class TypedList(IEnumerable<string> shown)
{
    private readonly string[] _shown = [.. shown];

    public List<string> Values => field ??= [.. _shown];

    public IEnumerable<string> Added => Values.Except(_shown, StringComparer.OrdinalIgnoreCase);

    public IEnumerable<string> Removed => _shown.Except(Values, StringComparer.OrdinalIgnoreCase);

    public static IEnumerable<ObjectRef> AsObjects(IEnumerable<string> numbers) =>
        numbers.Select(number => new ObjectRef { Number = number });
}
