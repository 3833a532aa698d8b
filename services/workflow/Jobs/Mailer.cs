using MailKit.Net.Smtp;
using MailKit.Security;
using MimeKit;
using Plm.Access.V1;
using Plm.Workflow.Model;
using Serilog;

namespace Plm.Workflow.Jobs;

/// <summary>
/// Sends a notification by mail, at least once. The inbox has it either way, so a letter may be given up.
/// </summary>
internal sealed class Mailer(PlmOptions options, Peers peers, ILogger log)
{
    private const int MostAttempts = 60;

    private readonly MailOptions _mail = options.Mail;

    /// <summary>Stops the service from starting with settings that could send nothing.</summary>
    public void CheckSettings()
    {
        if (_mail.Host.Length > 0 && (!MailboxAddress.TryParse(_mail.From, out _) || Security is null))
        {
            throw new InvalidOperationException(
                "Set Plm__Mail__From to an address, and Plm__Mail__Security to starttls, tls or none.");
        }
    }

    private SecureSocketOptions? Security => _mail.Security switch
    {
        "starttls" => SecureSocketOptions.StartTls,
        "tls" => SecureSocketOptions.SslOnConnect,
        "none" => SecureSocketOptions.None,
        _ => null,
    };

    public async Task SendAsync(Call call, Letter letter, int attempts)
    {
        var directory = new DirectoryService.DirectoryServiceClient(peers.AsSystem(call));
        var user = (await directory.GetUserAsync(new() { Name = letter.User })).User;
        if (_mail.Host.Length == 0 || !MailboxAddress.TryParse(user.Email, out var address))
        {
            return;
        }

        using var message = new MimeMessage(
            [MailboxAddress.Parse(_mail.From)], [address], letter.Subject,
            new TextPart("plain") { Text = letter.Text });
        try
        {
            await DeliverAsync(message, call.Cancellation);
        }
        catch (Exception failure) when (
            failure is SmtpCommandException { StatusCode: >= (SmtpStatusCode)500 } || attempts >= MostAttempts)
        {
            log.Warning("Gave up mail to {User}: {Reason}", letter.User, failure.Message);
        }
    }

    private async Task DeliverAsync(MimeMessage message, CancellationToken cancellation)
    {
        using var client = new SmtpClient { Timeout = 30_000 };
        await client.ConnectAsync(_mail.Host, _mail.Port, Security!.Value, cancellation);
        if (_mail.User.Length > 0)
        {
            await client.AuthenticateAsync(_mail.User, _mail.Password, cancellation);
        }

        await client.SendAsync(message, cancellation);
        await client.DisconnectAsync(quit: true, cancellation);
    }
}
