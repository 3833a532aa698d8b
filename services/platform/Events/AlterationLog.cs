namespace Plm.Platform.Events;

/// <summary>Logs the changes to a configuration as events.</summary>
public static class AlterationLog
{
    public static async Task LogAsync(this Session session, IEnumerable<Alteration> alterations)
    {
        foreach (var alike in alterations.GroupBy(EventNameOf))
        {
            await session.LogAsync(alike.Key, alike.Select(alteration => new Subject
            {
                Type = alteration.Type,
                Number = alteration.Name,
                Details = { ["before"] = alteration.Before ?? "", ["after"] = alteration.After ?? "" },
            }));
        }
    }

    private static string EventNameOf(Alteration alteration) => alteration switch
    {
        { Before: null } => "created",
        { After: null } => "deleted",
        _ => "modified",
    };
}
