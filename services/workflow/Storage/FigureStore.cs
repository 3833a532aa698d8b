namespace Plm.Workflow.Storage;

internal static class FigureStore
{
    /// <summary>Selects the name and the value of each figure that the service's status shows.</summary>
    public static Sql Query(DateTimeOffset now) => $"""
        VALUES
          ('jobs_due', (SELECT count(*) FROM jobs WHERE due <= {now})),
          ('jobs_failing', (SELECT count(*) FROM jobs WHERE attempts > 0)),
          ('tasks_overdue', (SELECT count(*) FROM work_items WHERE is_open AND due_time < {now})),
          ('incidents', (SELECT count(*) FROM processes WHERE is_open AND has_incident))
        """;
}
