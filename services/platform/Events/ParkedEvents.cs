using Google.Protobuf;

namespace Plm.Platform.Events;

public static class ParkedEvents
{
    /// <summary>How often an event may fail, for a reason that will not pass, before it is parked.</summary>
    public const int Attempts = 3;

    /// <summary>Sets an event aside until an administrator has it followed again.</summary>
    public static Task AddAsync(Session session, Event logged, Exception failure) => session.ExecuteAsync(
        $"INSERT INTO parked_events (body, error) VALUES ({logged.ToByteArray()}, {Failures.Describe(failure)})");
}
