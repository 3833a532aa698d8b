using System.Globalization;
using Plm.Platform.Events;

namespace Plm.Platform.Operations;

/// <summary>Judges an audit chain link by link, in the order of positions.</summary>
internal sealed class ChainCheck(AuditSeals seals, List<Acceptance> acceptances)
{
    private readonly long _acceptedUpTo = acceptances.Select(one => one.Position).DefaultIfEmpty().Max();
    private readonly List<string> _faults = [];
    private byte[] _hash = [];
    private (long First, long Last)? _unsealed;

    public long Position { get; private set; }

    public int FaultCount => _faults.Count;

    /// <summary>
    /// Each link is checked against the stored hash before it, so one altered event is reported once.
    /// </summary>
    public void Add(long position, byte[] body, byte[] hash, byte[]? seal)
    {
        if (position <= _acceptedUpTo || AuditSeals.AreEqual(seals.OfLink(hash), seal))
        {
            ReportUnsealed();
        }
        else
        {
            _unsealed = (_unsealed?.First ?? position, position);
        }

        if (position != Position + 1)
        {
            _faults.Add($"The events from {Position + 1} to {position - 1} are missing.");
        }
        else if (!EventLog.Link(_hash, position, body).SequenceEqual(hash))
        {
            _faults.Add($"Event {position} has been altered.");
        }

        Position = position;
        _hash = hash;
    }

    /// <param name="published">The position up to which the chain must reach.</param>
    public VerifyResponse Finish(long published)
    {
        ReportUnsealed();
        if (_faults.Count == 0 && published > Position)
        {
            _faults.Add($"The events from {Position + 1} to {published} were published, and are missing.");
        }

        return new()
        {
            Faults = { _faults },
            Events = Position,
            Head = Convert.ToHexStringLower(_hash),
            Notes = { acceptances.Select(Describe) },
        };
    }

    private static string Describe(Acceptance one) => string.Create(
        CultureInfo.InvariantCulture,
        $"The events up to {one.Position} were accepted by {one.Actor} at {one.Time.UtcDateTime:u}: {one.Reason}");

    /// <summary>A run is one fault, since a rewritten event takes the seals of all later ones with it.</summary>
    private void ReportUnsealed()
    {
        if (_unsealed is var (first, last))
        {
            _faults.Add(
                $"The events from {first} to {last} are not sealed with this service key. They were rewritten or "
                + "planted, or were logged under another key or by an earlier release. If you have just "
                + "changed the key, upgraded, or restored that release's backup, an administrator can accept them.");
            _unsealed = null;
        }
    }
}
