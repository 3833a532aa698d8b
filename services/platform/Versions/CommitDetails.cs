using System.Globalization;
using Plm.Versioning.V1;

namespace Plm.Platform.Versions;

/// <summary>
/// A commit's origin as the details of its events. Logs keep events for good and other programs read them, so the
/// keys and values are a format.
/// </summary>
public static class CommitDetails
{
    private const string Cause = "cause";
    private const string Comment = "comment";
    private const string Process = "process";
    private const string Lead = "lead";
    private const string Terminate = "terminate";
    private const string Keep = "keep_processes";

    public static Dictionary<string, string> Write(CommitOrigin origin)
    {
        var details = new Dictionary<string, string>();
        if (origin.Cause.Length > 0)
        {
            details[Cause] = origin.Cause;
        }

        if (origin.HasProcessId)
        {
            details[Process] = origin.ProcessId.ToString(CultureInfo.InvariantCulture);
        }

        if (origin.HasLeadNumber)
        {
            details[Lead] = origin.LeadNumber;
        }

        if (origin.HasComment)
        {
            details[Comment] = origin.Comment;
        }

        if (origin.TerminateProcesses)
        {
            details[Terminate] = "true";
        }

        if (origin.KeepProcesses)
        {
            details[Keep] = "true";
        }

        return details;
    }

    /// <summary>An event that no commit logged, such as a creation, gives an origin with no cause.</summary>
    public static CommitOrigin Read(IReadOnlyDictionary<string, string> details)
    {
        var origin = new CommitOrigin
        {
            Cause = details.GetValueOrDefault(Cause, ""),
            TerminateProcesses = details.ContainsKey(Terminate),
            KeepProcesses = details.ContainsKey(Keep),
        };
        if (details.TryGetValue(Process, out var process))
        {
            origin.ProcessId = long.Parse(process, CultureInfo.InvariantCulture);
        }

        if (details.TryGetValue(Lead, out var lead))
        {
            origin.LeadNumber = lead;
        }

        if (details.TryGetValue(Comment, out var comment))
        {
            origin.Comment = comment;
        }

        return origin;
    }
}
