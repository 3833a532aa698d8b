using System.Diagnostics;
using System.Globalization;

namespace Plm.Rigs;

/// <summary>A <c>plm serve</c> in a folder of its own, which is started and stopped as an operator would.</summary>
internal sealed class ToolServer : IAsyncDisposable
{
    /// <summary>What <c>build/plm</c> runs. The copy beside this program lacks libraries that only it needs.</summary>
    private static readonly string Tool = Path.Combine(AppContext.BaseDirectory, "../../../tool/plm.dll");

    private readonly int _port = Ports.Pick();
    private Process? _process;

    public DataFolder Folder { get; } = new(Directory.CreateTempSubdirectory("plm-rig-").FullName);

    public Dictionary<string, string> Settings { get; } = [];

    public ServerAddresses Addresses { get; private set; } = null!;

    public int ProcessId => _process!.Id;

    /// <summary>Leaves the folder and its logs behind.</summary>
    public bool IsKept { get; set; }

    public static async Task SignalAsync(string signal, params IEnumerable<int> processIds)
    {
        using var kill = Process.Start(
            "sh", ["-c", "kill -s \"$0\" \"$@\" 2>/dev/null", signal, .. processIds.Select(id => $"{id}")]);
        await kill.WaitForExitAsync();
    }

    public PlmClient Connect(string? token = null) =>
        new(new($"http://127.0.0.1:{_port + 1}"), token ?? Folder.AdminToken!);

    public async Task StartAsync(params string[] options)
    {
        _process = Start(["serve", "--port", $"{_port}", .. options]);
        if (await _process.StandardOutput.ReadLineAsync() is null)
        {
            IsKept = true;
            throw new InvalidOperationException($"The server did not start. See {Folder["tool.log"]}.");
        }

        Addresses = Folder.Addresses!;
    }

    public async Task<(int ExitCode, string Output)> RunAsync(params string[] arguments)
    {
        using var tool = Start(arguments);
        var output = await tool.StandardOutput.ReadToEndAsync();
        await tool.WaitForExitAsync();
        return (tool.ExitCode, output);
    }

    public async Task StopAsync(string signal = "TERM")
    {
        if (_process is { HasExited: false })
        {
            await SignalAsync(signal, _process.Id);
            await _process.WaitForExitAsync();
        }
    }

    /// <summary>
    /// One of the server's own children, or null while it is down. A process whose parent is not that child's watchdog
    /// merely has the id that the child once had.
    /// </summary>
    public int? ChildId(string name)
    {
        try
        {
            var id = int.Parse(File.ReadAllText(Folder[$"run/{name}.pid"]), CultureInfo.InvariantCulture);
            var parent = File.ReadLines($"/proc/{id}/status")
                .First(line => line.StartsWith("PPid:", StringComparison.Ordinal))[5..].Trim();
            return File.ReadAllText($"/proc/{parent}/cmdline").Split('\0').Contains(Folder[$"run/{name}"]) ? id : null;
        }
        catch (Exception failure) when (failure is IOException or FormatException)
        {
            return null;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        _process?.Dispose();
        if (!IsKept)
        {
            Directory.Delete(Folder.Root, recursive: true);
        }
    }

    private Process Start(string[] arguments)
    {
        var start = new ProcessStartInfo(
            "sh",
            [
                "-c", "exec \"$@\" 2>>\"$0\"", Folder["tool.log"], "dotnet",
                Tool, .. arguments,
            ])
        { RedirectStandardOutput = true };

        // No setting of the caller's may point it at real servers.
        start.Environment.Keys.Where(key => key.StartsWith("plm_", StringComparison.OrdinalIgnoreCase)).ToList()
            .ForEach(key => start.Environment.Remove(key));
        foreach (var (name, value) in Settings.Append(new("PLM_DATA", Folder.Root)))
        {
            start.Environment[name] = value;
        }

        return Process.Start(start)!;
    }
}
