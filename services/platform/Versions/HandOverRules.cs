namespace Plm.Platform.Versions;

/// <summary>What the services' parts of a hand-over have in common.</summary>
public static class HandOverRules
{
    public const string EventName = "handed-over";

    /// <summary>Why a template that names the user stays as it is.</summary>
    public const string TemplateObstacle = "A hand-over edits no template. Name someone else in it, and apply it.";

    private const int MostNamed = 5;

    public static bool Covers(this HandOverPartRequest request, HoldingKind kind, string name) =>
        (request.Kinds.Count == 0 || request.Kinds.Contains(kind))
        && (request.Names.Count == 0 || request.Names.Any(one => NameKey.Same(one, name)));

    public static bool Covers(this HandOverPartRequest request, Holding holding) =>
        request.Covers(holding.Kind, holding.Name);

    public static Holding Staying(this Holding holding, string obstacle) => new(holding) { Obstacle = obstacle };

    public static Dictionary<string, string> EventDetails(this HandOverPartRequest request, HoldingKind kind) =>
        new() { ["kind"] = Words.Of(kind), ["from"] = request.User, ["to"] = request.Successor };

    /// <summary>As in "A, B, C, D, E and 12 more".</summary>
    public static string Abridge(IReadOnlyCollection<string> labels)
    {
        var first = string.Join(", ", labels.Take(MostNamed));
        return labels.Count > MostNamed ? $"{first} and {labels.Count - MostNamed:N0} more" : first;
    }
}
