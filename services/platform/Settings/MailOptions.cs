namespace Plm.Platform.Settings;

public sealed class MailOptions
{
    /// <summary>The SMTP server, or empty for no mail.</summary>
    public string Host { get; init; } = "";

    public int Port { get; init; } = 587;

    /// <summary>One of starttls, tls and none.</summary>
    public string Security { get; init; } = "starttls";

    public string From { get; init; } = "";

    public string User { get; init; } = "";

    public string Password { get; init; } = "";
}
