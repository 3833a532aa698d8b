using System.Diagnostics;

namespace Plm.Tests.Harness;

/// <summary>A program that shares no code with the product, pointed at a server.</summary>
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
                ["PLM_URL"] = server.Addresses.Url.TrimEnd('/'),
                ["PLM_GRPC"] = new Uri(server.Addresses.GrpcUrl).Authority,
                ["PLM_BUS"] = server.Addresses.Bus,
                ["PLM_TOKEN"] = server.AdminToken,
                ["no_proxy"] = "127.0.0.1",
            },
        };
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
