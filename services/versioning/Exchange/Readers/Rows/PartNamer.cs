using System.Text.RegularExpressions;
using Plm.Platform.Text;
using Plm.Versioning.Exchange.Incoming;
using Plm.Versioning.Exchange.Readers.Columns;
using Plm.Versioning.Exchange.Readers.Fields;
using Plm.Versioning.Exchange.Readers.Sheets;

namespace Plm.Versioning.Exchange.Readers.Rows;

/// <summary>
/// Says which part a row is about. An electronic part with no number is known by its value and footprint, and also by
/// its device where those two do not tell it from another.
/// </summary>
internal sealed partial class PartNamer
{
    private const int MostLinesNamed = 50;

    private readonly ColumnMap _map;
    private readonly Findings _findings;
    private readonly Column? _deviceColumn;

    // The keys of the values and footprints that several devices have.
    private readonly HashSet<string> _sharedByDevices = [];
    private readonly Dictionary<string, SheetRow> _firstRowOfPart = [];

    private PartNamer(ColumnMap map, Findings findings)
    {
        _map = map;
        _findings = findings;
        _deviceColumn = map.Others.FirstOrDefault(column => column.Key is "device" or "libref")
            ?? map.ColumnsOf(Field.Name).Except(map.ColumnsOf(Field.Value)).FirstOrDefault();
    }

    public static PartNamer For(List<SheetRow> rows, ColumnMap map, Findings findings)
    {
        var namer = new PartNamer(map, findings);
        if (map.IsElectronic)
        {
            namer.StudyUnnumbered(rows);
        }

        return namer;
    }

    public string NumberOf(SheetRow row)
    {
        var number = GivenNumber(row);
        if (!_map.IsOwnExport && MangledBySpreadsheet().IsMatch(number))
        {
            throw Refuse.Invalid($"a spreadsheet has turned the part number into '{number}'. Format it as text.");
        }

        if (_map.IsElectronic)
        {
            number = number.Length > 0 ? number : MakeNumber(row);
            CompareWithFirstRow(row, number);
        }

        if (number.Length == 0)
        {
            var cell = _map.Read(row, Field.Number);
            throw Refuse.Invalid(cell.Length > 0 ? $"'{cell}' is not a part number." : "the row has no part number.");
        }

        return Names.Label("the number", number);
    }

    private static bool IsBlank(string text) => text is "" or "~";

    private static string Join(params string[] words) =>
        string.Join(' ', words.Where(word => !IsBlank(word)).Distinct());

    private static string NameLines(List<SheetRow> rows)
    {
        var lines = string.Join(", ", rows.Take(MostLinesNamed).Select(row => row.Line));
        return rows.Count > MostLinesNamed ? $"line {lines} and others" : $"line {lines}";
    }

    private void StudyUnnumbered(List<SheetRow> rows)
    {
        var unnumbered = rows.FindAll(row => GivenNumber(row).Length == 0);
        if (unnumbered.Count == 0)
        {
            return;
        }

        var shared = unnumbered
            .GroupBy(row => IncomingPart.KeyOf(ValueAndFootprint(row)), DeviceOf)
            .Where(devices => devices.Distinct().Count() > 1);
        _sharedByDevices.UnionWith(shared.Select(devices => devices.Key));

        var which = unnumbered.Count == rows.Count
            ? "No row has a part number"
            : $"There is no part number on {NameLines(unnumbered)}";
        _findings.Warn($"{which}, so those parts are known by value and footprint.");
    }

    private string GivenNumber(SheetRow row)
    {
        var cell = _map.Read(row, Field.Number);
        return !_map.IsOwnExport && Placeholders.Contains(cell) ? "" : cell;
    }

    private string MakeNumber(SheetRow row)
    {
        var value = _map.Read(row, Field.Value);
        var needsDevice = IsBlank(value) || _sharedByDevices.Contains(IncomingPart.KeyOf(ValueAndFootprint(row)));
        return needsDevice ? Join(value, DeviceOf(row), _map.Read(row, Field.Footprint)) : ValueAndFootprint(row);
    }

    private string DeviceOf(SheetRow row) => _deviceColumn is null ? "" : row[_deviceColumn.Index];

    private string ValueAndFootprint(SheetRow row) =>
        Join(_map.Read(row, Field.Value), _map.Read(row, Field.Footprint));

    private void CompareWithFirstRow(SheetRow row, string number)
    {
        var key = IncomingPart.KeyOf(number);
        if (_firstRowOfPart.TryAdd(key, row))
        {
            return;
        }

        var first = _firstRowOfPart[key];
        if (ValueAndFootprint(first) == ValueAndFootprint(row))
        {
            return;
        }

        // Numbers are compared without case, and 1m is not 1M.
        if (GivenNumber(row).Length == 0 && MilliAndMegaOf(first) != MilliAndMegaOf(row))
        {
            throw Refuse.Invalid(
                $"'{number}' and line {first.Line} differ only as milli and mega do. Write them apart.");
        }

        _findings.Warn($"lines {first.Line} and {row.Line} are one part, {number}, although one is "
            + $"'{ValueAndFootprint(first)}' and the other '{ValueAndFootprint(row)}'.");
    }

    private string MilliAndMegaOf(SheetRow row) => string.Concat(MilliOrMega().Matches(_map.Read(row, Field.Value)));

    // A long number in scientific form, or an error such as #REF!.
    [GeneratedRegex(@"^([0-9]([.,][0-9]+)?E\+[0-9]{2}|#(N/A|[A-Z/0]+[!?]|#+))$")]
    private static partial Regex MangledBySpreadsheet();

    [GeneratedRegex("(?<=[0-9] ?)[mM]")]
    private static partial Regex MilliOrMega();
}
