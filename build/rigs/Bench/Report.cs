namespace Plm.Rigs.Bench;

/// <summary>A figure against its floor and its target. For a rate, more is better.</summary>
internal sealed record Result(
    string Serving, string Work, Sample? Sample, double Figure, string Unit, double? Target, bool IsRate)
{
    public bool Met => Target is null || (IsRate ? Figure >= Target : Figure <= Target);
}

/// <summary>Prints each result as it comes.</summary>
internal sealed class Report(TextWriter output)
{
    public string Serving { get; set; } = "floors";

    public List<Result> Results { get; } = [];

    public void Add(string work, Sample? sample, double figure, string unit, double? target = null, bool isRate = false)
    {
        Results.Add(new(Serving, work, sample, figure, unit, target, isRate));
        var times = sample is null ? "" : $"median {sample.Median * 1000,8:F1} ms  p99 {sample.P99 * 1000,8:F1} ms";
        var verdict = $"{(target is null ? "" : $"target {target}")} {(Results[^1].Met ? "" : "MISSED")}";
        output.WriteLine($"{Serving,-11} {work,-32} {times,-36} {figure,9:0.##} {unit,-7} {verdict}".TrimEnd());
    }
}
