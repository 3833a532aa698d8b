using System.Diagnostics;

namespace Plm.Tests.Harness;

/// <summary>A program that a test runs, pointed at a server if one is given.</summary>
public sealed class Foreign : IDisposable
{
    private readonly Process _process;
    private readonly Task<string> _errors;

    public Foreign(Server server, string[] command, string folder = null, Dictionary<string, string> environment = null)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder ?? Repository,
            Environment =
            {
                ["NODE_PATH"] = Path.Combine(Repository, "build/node_modules"),
                ["no_proxy"] = "127.0.0.1",
            },
        };
        if (server is not null)
        {
            (start.Environment["PLM_URL"], start.Environment["PLM_TOKEN"]) = (server.Addresses.Url, server.AdminToken);
            (start.Environment["PLM_GRPC"], start.Environment["PLM_BUS"]) = (
                new Uri(server.Addresses.GrpcUrl).Authority, server.Addresses.Bus);
        }

        foreach (var (name, value) in environment ?? [])
        {
            start.Environment[name] = value;
        }

        _process = Process.Start(start);
        _errors = _process.StandardError.ReadToEndAsync();
    }

    public static async Task<string> RunAsync(Server server, params string[] command)
    {
        using var program = new Foreign(server, command);
        return await program.FinishAsync();
    }

    public async Task<string> ReadLineAsync() =>
        await _process.StandardOutput.ReadLineAsync().WaitAsync(Patience)
            ?? throw new InvalidOperationException(await _errors);

    /// <summary>Sends SIGTERM, and returns the exit code and what it logged.</summary>
    public async Task<(int ExitCode, string Log)> StopAsync()
    {
        await Server.SignalAsync(_process.Id, "TERM");
        await _process.WaitForExitAsync().WaitAsync(Patience);
        return (_process.ExitCode, await _errors);
    }

    public async Task RequireRunningAsync() =>
        Assert.False(_process.HasExited, _process.HasExited ? await _errors : "");

    public async Task<string> FinishAsync()
    {
        var output = await _process.StandardOutput.ReadToEndAsync().WaitAsync(Patience);
        await _process.WaitForExitAsync();
        Assert.True(_process.ExitCode == 0, $"{output}\n{await _errors}");
        return output;
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.Dispose();
    }
}
