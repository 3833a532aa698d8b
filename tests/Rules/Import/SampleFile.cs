using Plm.Platform.Identity;
using Plm.Platform.Settings;
using Plm.Versioning.Exchange.Exporting;
using Plm.Versioning.Exchange.Incoming;
using Plm.Versioning.Exchange.Readers;

namespace Plm.Tests.Import;

/// <summary>A file, with what the user says about it.</summary>
internal sealed record SampleFile(byte[] Content, ReadOptions Options)
{
    public SampleFile With(Func<ReadOptions, ReadOptions> change) => this with { Options = change(Options) };

    public SampleFile Map(string field, string columns) => With(
        options => options with { Mapping = new Dictionary<string, string>(options.Mapping) { [field] = columns } });

    public IncomingStructure Read(Limits limits = null)
    {
        limits ??= new();
        using var memory = new MemoryBudget(limits).Open();
        return new BomReader(limits, JsonExport.ToCells, memory.Take).Read(Content, Options);
    }
}
