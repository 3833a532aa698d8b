using System.Net;
using Plm.Versioning.V1;

namespace Plm.Common.V1;

/// <summary>
/// Keeps an upload that is refused or cancelled from breaking its connection. gRPC for .NET resets such a stream while
/// a write may still be on its way, and a server answers bytes that follow a reset by failing every call on the
/// connection. Here the request ends only after its last write.
/// </summary>
public sealed class UploadHandler(HttpMessageHandler inner) : DelegatingHandler(inner)
{
    private const string Upload = $"/{nameof(FileService.FileServiceClient.UploadFile)}";

    protected override Task<HttpResponseMessage> SendAsync(
        HttpRequestMessage request, CancellationToken cancellationToken)
    {
        if (request is { Content: { } content, RequestUri: { } address }
            && address.AbsolutePath.EndsWith(Upload, StringComparison.Ordinal))
        {
            request.Content = new Body(content) { Headers = { ContentType = content.Headers.ContentType } };
        }

        return base.SendAsync(request, cancellationToken);
    }

    private sealed class Body(HttpContent messages) : HttpContent
    {
        protected override async Task SerializeToStreamAsync(Stream stream, TransportContext? context)
        {
            await using var writes = new Writes(stream);
            await messages.CopyToAsync(writes);
        }

        protected override bool TryComputeLength(out long length)
        {
            length = 0;
            return false;
        }
    }

    /// <summary>Disposing waits for the write in progress, and any later one is cancelled.</summary>
    private sealed class Writes(Stream wire) : Stream
    {
        private readonly SemaphoreSlim _turn = new(1);
        private bool _ended;

        public override bool CanRead => false;

        public override bool CanSeek => false;

        public override bool CanWrite => true;

        public override long Length => throw new NotSupportedException();

        public override long Position
        {
            get => throw new NotSupportedException();
            set => throw new NotSupportedException();
        }

        public override async ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken) =>
            await InTurnAsync(() => wire.WriteAsync(buffer, cancellationToken).AsTask());

        public override Task FlushAsync(CancellationToken cancellationToken) =>
            InTurnAsync(() => wire.FlushAsync(cancellationToken));

        public override async ValueTask DisposeAsync()
        {
            await _turn.WaitAsync();
            _ended = true;
            _turn.Release();
            await base.DisposeAsync();
        }

        public override void Flush() => throw new NotSupportedException();

        public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        private async Task InTurnAsync(Func<Task> write)
        {
            await _turn.WaitAsync();
            try
            {
                await (_ended ? throw new OperationCanceledException() : write());
            }
            finally
            {
                _turn.Release();
            }
        }
    }
}
