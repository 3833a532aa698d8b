using System.Buffers;
using System.Collections.Concurrent;
using System.Net;
using MimeKit;
using SmtpServer;
using SmtpServer.Protocol;
using SmtpServer.Storage;

namespace Plm.Tests.Workflow;

/// <summary>A mail server that keeps what it is sent.</summary>
internal sealed class TestMailbox : MessageStore
{
    public ConcurrentQueue<MimeMessage> Letters { get; } = new();

    public Task ServeAsync(int port, CancellationToken stop)
    {
        var services = new SmtpServer.ComponentModel.ServiceProvider();
        services.Add((IMessageStore)this);
        var options = new SmtpServerOptionsBuilder().ServerName("localhost")
            .Endpoint(at => at.Endpoint(new(IPAddress.Loopback, port)));
        return new SmtpServer.SmtpServer(options.Build(), services).StartAsync(stop);
    }

    public override async Task<SmtpResponse> SaveAsync(
        ISessionContext context, IMessageTransaction transaction, ReadOnlySequence<byte> buffer,
        CancellationToken cancellationToken)
    {
        Letters.Enqueue(await MimeMessage.LoadAsync(new MemoryStream(buffer.ToArray()), cancellationToken));
        return SmtpResponse.Ok;
    }
}
