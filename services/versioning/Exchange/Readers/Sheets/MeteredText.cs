namespace Plm.Versioning.Exchange.Readers.Sheets;

/// <summary>Text that ends early for a parser which takes too much of it for one row.</summary>
internal sealed class MeteredText(string text, long longestRow) : StringReader(text)
{
    private long _taken;
    private long _rowStart;

    public bool WasCut { get; private set; }

    /// <summary>Says where the next row starts. A parser reads ahead, so only the parser knows.</summary>
    public void StartRowAt(long position) => _rowStart = position;

    public override int Read(char[] buffer, int index, int count)
    {
        WasCut |= _taken - _rowStart > longestRow;
        var length = WasCut ? 0 : base.Read(buffer, index, count);
        _taken += length;
        return length;
    }
}
