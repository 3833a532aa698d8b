using System.Runtime.InteropServices;

namespace Plm.Platform.Hosting;

/// <summary>Turns SIGTERM, SIGHUP and Ctrl-C into a cancellation.</summary>
public sealed class StopSignal : IDisposable
{
    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration[] _registrations;

    public StopSignal()
    {
        PosixSignal[] signals = [PosixSignal.SIGTERM, PosixSignal.SIGINT, PosixSignal.SIGHUP];
        _registrations = signals.Column(signal => PosixSignalRegistration.Create(signal, context =>
        {
            context.Cancel = true;
            _ = _source.CancelAsync();
        }));
    }

    public CancellationToken Token => _source.Token;

    public void Dispose()
    {
        Array.ForEach(_registrations, registration => registration.Dispose());
        _source.Dispose();
    }
}
