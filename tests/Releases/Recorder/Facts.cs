namespace Plm.Recorder;

/// <summary>One thing that users can rely on, such as that <c>plm bom</c> "takes --flat".</summary>
public sealed record Fact(string Subject, string Claim)
{
    /// <summary>Starts a claim that binds the user. A later release may drop such a claim, and may add none.</summary>
    public const string Requires = "requires ";

    public bool IsDemand => Claim.StartsWith(Requires, StringComparison.Ordinal);
}

/// <summary>What a survey found. In a file, each subject is a line, and its claims are indented below it.</summary>
public static class Facts
{
    private const string Indent = "  ";

    public static List<Fact> Read(string path)
    {
        var facts = new List<Fact>();
        var subject = "";
        foreach (var line in File.ReadLines(path))
        {
            if (line.StartsWith(Indent, StringComparison.Ordinal))
            {
                facts.Add(new(subject, line[Indent.Length..]));
            }
            else
            {
                subject = line;
            }
        }

        return facts;
    }

    /// <summary>Refuses a file that exists.</summary>
    public static void Write(string path, IEnumerable<Fact> facts)
    {
        using var file = new StreamWriter(new FileStream(path, FileMode.CreateNew));
        foreach (var subject in facts.Distinct().GroupBy(fact => fact.Subject).OrderBy(group => group.Key))
        {
            file.WriteLine(subject.Key);
            foreach (var claim in subject.Select(fact => fact.Claim).Order(StringComparer.Ordinal))
            {
                file.WriteLine(Indent + claim);
            }
        }
    }

    /// <summary>Each promise of the record that today's build does not keep, in words.</summary>
    public static List<string> Breaks(IReadOnlyCollection<Fact> recorded, IReadOnlyCollection<Fact> today)
    {
        var subjectsThen = recorded.Select(fact => fact.Subject).ToHashSet();
        var subjectsNow = today.Select(fact => fact.Subject).ToHashSet();
        var gone = subjectsThen.Except(subjectsNow).Select(subject => $"{subject}: is gone");
        var lost = recorded.Except(today)
            .Where(fact => !fact.IsDemand && subjectsNow.Contains(fact.Subject))
            .Select(fact => $"{fact.Subject}: lost \"{fact.Claim}\"");
        var demanded = today.Except(recorded)
            .Where(fact => fact.IsDemand && subjectsThen.Contains(fact.Subject))
            .Select(fact => $"{fact.Subject}: now {fact.Claim}");
        return [.. gone, .. lost, .. demanded];
    }
}
