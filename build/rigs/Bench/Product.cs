using Google.Protobuf;

namespace Plm.Rigs.Bench;

/// <summary>
/// A product whose assemblies have ten children each. A child's number is its parent's with a digit added.
/// </summary>
internal sealed record Product(string Top, int Levels)
{
    public IEnumerable<(string Parent, string Child)> Lines =>
        from level in Enumerable.Range(1, Levels)
        from index in Enumerable.Range(0, (int)Math.Pow(10, level))
        let child = Top + $"{index}".PadLeft(level, '0')
        select (child[..^1], child);

    public static ImportBomRequest FileOf(IEnumerable<(string Parent, string Child)> lines) => new()
    {
        FileName = "bom.csv",
        Content = ByteString.CopyFromUtf8(
            "parent,number,name,quantity\n"
                    + string.Concat(lines.Select(line => $"{line.Parent},{line.Child},Part {line.Child},2\n"))),
    };
}
