namespace Plm.Workflow.Model;

/// <summary>The body of a job that sends mail. It is stored as JSON, so its names are a format.</summary>
internal sealed record Letter(string User, string Subject, string Text);
