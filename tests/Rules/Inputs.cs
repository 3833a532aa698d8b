using System.Globalization;
using CsvHelper;
using Google.Protobuf;
using Plm.Versioning.V1;

namespace Plm.Tests;

/// <summary>The files and texts that tests read. All three projects use it.</summary>
public static class Inputs
{
    public static string Repository { get; } = Path.GetFullPath(Path.Combine(AppContext.BaseDirectory, "../../../.."));

    /// <summary>A real BOM from the folder beside the repository. The test is skipped where that is absent.</summary>
    public static string RealBom(string name)
    {
        var path = Path.Combine(Repository, "../shared/boms", name);
        Assert.SkipUnless(File.Exists(path), $"{name} is not beside the repository.");
        return path;
    }

    public static ImportBomRequest RealBomRequest(string name) =>
        new() { FileName = name, Content = ByteString.CopyFrom(File.ReadAllBytes(RealBom(name))) };

    public static List<Dictionary<string, string>> Csv(string text)
    {
        using var reader = new CsvReader(new StringReader(text), CultureInfo.InvariantCulture);
        return [.. reader.GetRecords<object>().Select(row =>
            ((IDictionary<string, object>)row).ToDictionary(cell => cell.Key, cell => (string)cell.Value))];
    }

    public static decimal Exact(string quantity) => decimal.Parse(quantity, CultureInfo.InvariantCulture);
}
