namespace Plm.Versioning.Exchange.Incoming;

/// <summary>A part that a file names.</summary>
/// <param name="Number">As the file first spells it.</param>
/// <param name="Name">Empty if the file gives none.</param>
/// <param name="Origin">Where the file first names the part.</param>
/// <param name="Lines">In the file's order.</param>
internal sealed record IncomingPart(string Number, string Name, Origin Origin, IReadOnlyList<IncomingLine> Lines)
{
    /// <summary>The file lists its lines. Of any other part, the file does not say that it has none.</summary>
    public bool IsAssembly => Lines.Count > 0;

    /// <summary>The form in which numbers are compared.</summary>
    public static string KeyOf(string number) => new PartNumber(number).Key;
}
