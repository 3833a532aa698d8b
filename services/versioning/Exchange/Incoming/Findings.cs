namespace Plm.Versioning.Exchange.Incoming;

/// <summary>
/// Gathers what a reader or the writer has to say about a file. Faults are reported together, and any one stops the
/// import.
/// </summary>
internal sealed class Findings(string fileName)
{
    private readonly List<(Origin Origin, string Message)> _faults = [];
    private readonly List<string> _warnings = [];
    private readonly HashSet<SuggestedValue> _suggestions = [];

    public IReadOnlyList<string> Warnings => _warnings;

    private string Subject => fileName.Length > 0 ? fileName : "The file";

    public void Warn(string message) => _warnings.Add(message);

    public void Fault(Origin origin, string message, params IEnumerable<SuggestedValue> suggestions)
    {
        _faults.Add((origin, message));
        _suggestions.UnionWith(suggestions);
    }

    public void ThrowIfFaulty()
    {
        if (_faults.Count > 0)
        {
            var inOrder = _faults.OrderBy(fault => fault.Origin.Line);
            throw Refuse.File(
                Subject, [.. inOrder.Select(fault => $"{fault.Origin}: {fault.Message}")], [.. _suggestions]);
        }
    }

    /// <summary>The refusal for a fault after which nothing more can be read. It names no other fault.</summary>
    public RefusalException Fatal(Origin origin, string message) => Refuse.File(Subject, [$"{origin}: {message}"]);

    /// <summary>The same for a fault of the whole file.</summary>
    public RefusalException Fatal(string message, params IReadOnlyList<SuggestedValue> suggestions) =>
        Refuse.File(Subject, [$"{new Origin(1)}: {message}"], suggestions);
}
