using System.Diagnostics;
using Plm.Standalone.Local;

namespace Plm.Standalone.Processes;

/// <summary>What to run, and the signal that stops it cleanly.</summary>
internal sealed record Launch(string Name, IReadOnlyList<string> Command, string StopSignal = "TERM")
{
    public Dictionary<string, string> Environment { get; init; } = [];

    /// <summary>Shell commands to run first, once no earlier run is left. They see the environment.</summary>
    public string Prelude { get; init; } = "";
}

/// <summary>
/// A server that is restarted if it dies, and that never outlives this process, even after a kill -9.
/// </summary>
internal sealed class ChildProcess : IAsyncDisposable
{
    // The server inherits the lock, so a held lock means that an earlier run is left, under the recorded process id.
    // Standard input closes when this process ends in any way, and the watcher then stops the server.
    private const string Watchdog = """
        run=$1 signal=$2
        exec 3<&0 </dev/null >>"$3" 2>&1 8>"$run.lock"
        prelude=$4
        shift 4
        if ! flock -n 8; then
          kill -s "$signal" "$(cat "$run.pid")"
          flock -w 30 8 || { echo "An earlier run will not stop."; exit 1; }
        fi
        eval "$prelude"
        "$@" 3<&- &
        server=$!
        echo "$server" >"$run.pid"
        { read -r _ <&3; kill -s "$signal" "$server"; } 8>&- &
        watcher=$!
        wait "$server"
        status=$?
        kill "$watcher" 2>/dev/null
        exit "$status"
        """;

    private static readonly TimeSpan StartLimit = TimeSpan.FromMinutes(3);
    private static readonly TimeSpan StopLimit = TimeSpan.FromSeconds(20);

    private readonly Launch _launch;
    private readonly DataFolder _folder;
    private readonly CancellationTokenSource _stopping = new();
    private Process _process;
    private Task _supervising = Task.CompletedTask;

    public ChildProcess(Launch launch, DataFolder folder)
    {
        _launch = launch;
        _folder = folder;
        _process = Start();
    }

    private string LogPath => Path.Combine(_folder.Subfolder("logs"), $"{_launch.Name}.log");

    public static async Task RunToEndAsync(Launch launch, DataFolder folder, CancellationToken cancellation)
    {
        await using var child = new ChildProcess(launch, folder);
        await child._process.WaitForExitAsync(cancellation);
        if (child._process.ExitCode != 0)
        {
            throw child.Failure("failed");
        }
    }

    /// <summary>Waits until the server is ready, and from then on restarts it if it dies.</summary>
    public async Task SuperviseAsync(Func<Task<bool>> isReady, Action<string> report, CancellationToken cancellation)
    {
        var waited = Stopwatch.StartNew();
        while (!await isReady())
        {
            if (_process.HasExited || waited.Elapsed > StartLimit)
            {
                throw Failure("did not start");
            }

            await Task.Delay(TimeSpan.FromMilliseconds(100), cancellation);
        }

        _supervising = RestartAsync(report);
    }

    public async ValueTask DisposeAsync()
    {
        await _stopping.CancelAsync();
        await _supervising.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _process.StandardInput.Close();
        await _process.WaitForExitAsync().WaitAsync(StopLimit).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _process.Kill(entireProcessTree: true);
        _process.Dispose();
        _stopping.Dispose();
    }

    private async Task RestartAsync(Action<string> report)
    {
        while (true)
        {
            await _process.WaitForExitAsync(_stopping.Token);

            // The pause keeps a server that cannot start from taking the whole machine.
            await Task.Delay(TimeSpan.FromSeconds(1), _stopping.Token);
            report($"{_launch.Name} stopped, and is being started again. See {LogPath}.");
            using var dead = _process;
            _process = Start();
        }
    }

    private Process Start()
    {
        // In a session of its own, a Ctrl-C reaches only this process, which then stops everything in order.
        var run = Path.Combine(_folder.Subfolder("run"), _launch.Name);
        string[] arguments = ["sh", "-c", Watchdog, "watchdog", run, _launch.StopSignal, LogPath, _launch.Prelude];
        var start = new ProcessStartInfo(Programs.Find("setsid", "util-linux"), [.. arguments, .. _launch.Command])
        {
            RedirectStandardInput = true,
            WorkingDirectory = "/",
        };
        foreach (var (name, value) in _launch.Environment)
        {
            start.Environment[name] = value;
        }

        return Process.Start(start)!;
    }

    private StartupException Failure(string what)
    {
        var tail = File.Exists(LogPath) ? File.ReadLines(LogPath).TakeLast(15) : [];
        return new StartupException($"{_launch.Name} {what}. The end of {LogPath}:\n{string.Join('\n', tail)}");
    }
}
