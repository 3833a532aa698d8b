namespace Plm.Platform.Errors;

/// <summary>What a caller could put into a field of a request that was refused. Each client words it.</summary>
/// <param name="Field">The field's name in the API.</param>
/// <param name="Value">Null when only the caller can know it.</param>
/// <param name="Key">For a field that is a map.</param>
public sealed record SuggestedValue(string Field, string? Value = null, string Key = "");
