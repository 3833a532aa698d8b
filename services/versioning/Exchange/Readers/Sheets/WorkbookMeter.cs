using System.IO.Compression;
using System.Xml;

namespace Plm.Versioning.Exchange.Readers.Sheets;

/// <summary>
/// Says what the library will hold of an XLSX file, before it does. It goes by what really comes out, since the sizes
/// and names that an archive declares may be false.
/// </summary>
/// <param name="limits">The limits.</param>
/// <param name="takeMemory">Is told the bytes that will be held, and may refuse them.</param>
internal sealed class WorkbookMeter(Limits limits, Action<long> takeMemory)
{
    private const long LargeEntry = 1 << 20;

    // Shared texts and styles are kept whole.
    private const long BytesPerByteKept = 3;

    // A sheet is read a row at a time, and a row's text is copied several times on its way.
    private const long BytesPerCharacterOfRow = 8;

    private readonly byte[] _buffer = new byte[1 << 16];
    private long _unpacked;
    private long _longestRow;

    public void Measure(byte[] workbook)
    {
        using var archive = new ZipArchive(new MemoryStream(workbook));
        foreach (var entry in archive.Entries)
        {
            var length = UnpackedLength(entry);
            if (length < LargeEntry || !MeasureRows(entry))
            {
                takeMemory(BytesPerByteKept * length);
            }
        }
    }

    private long UnpackedLength(ZipArchiveEntry entry)
    {
        var before = _unpacked;
        using var content = entry.Open();
        for (var length = content.Read(_buffer); length > 0; length = content.Read(_buffer))
        {
            _unpacked += length;
            if (_unpacked > limits.ImportBytes)
            {
                throw Refuse.Limit(nameof(limits.ImportBytes), limits.ImportBytes);
            }
        }

        return _unpacked - before;
    }

    /// <summary>Returns whether the entry is a sheet. A shared text counts as a row.</summary>
    private bool MeasureRows(ZipArchiveEntry entry)
    {
        var rowLength = 0L;
        using var text = new CountingReader(entry.Open(), characters =>
        {
            rowLength += characters;
            TakeForRow(rowLength);
        });
        try
        {
            using var xml = XmlReader.Create(text);
            xml.MoveToContent();
            var isSheet = xml.LocalName == "worksheet";
            while (xml.Read())
            {
                if (xml is { NodeType: XmlNodeType.Element, LocalName: "row" or "si" })
                {
                    rowLength = 0;
                }
            }

            return isSheet;
        }
        catch (XmlException)
        {
            // A picture, or damage that the library will report.
            return false;
        }
    }

    private void TakeForRow(long length)
    {
        if (length > _longestRow)
        {
            takeMemory(BytesPerCharacterOfRow * (length - _longestRow));
            _longestRow = length;
        }
    }

    private sealed class CountingReader(Stream bytes, Action<int> onRead) : StreamReader(bytes)
    {
        public override int Read(char[] buffer, int index, int count)
        {
            var length = base.Read(buffer, index, count);
            onRead(length);
            return length;
        }
    }
}
