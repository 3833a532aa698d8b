using Plm.Workflow.Storage;
using Serilog;

namespace Plm.Workflow.Jobs;

/// <summary>Sends the mail that belongs to no process.</summary>
internal sealed class LetterSender(Database database, Mailer mailer, PlmOptions options, ILogger log)
    : Worker(new Signal(), TimeSpan.FromSeconds(2), log)
{
    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        options.Mail.Host.Length > 0 ? base.ExecuteAsync(stoppingToken) : Task.CompletedTask;

    protected override async Task WorkAsync(Call call)
    {
        while (await database.WriteAsync(call, LetterStore.ClaimAsync) is [var (id, attempts, letter)])
        {
            await mailer.SendAsync(call, letter, attempts);
            await database.WriteAsync(call, session => LetterStore.DeleteAsync(session, id));
        }
    }
}
