using Npgsql;
using Plm.Standalone.Local;
using Plm.Standalone.Processes;

namespace Plm.Standalone.Servers;

/// <summary>A PostgreSQL in the data folder, on loopback, with a password.</summary>
internal sealed class PrivatePostgres(Supervisor supervisor, string password)
{
    private const string Versions = "/usr/lib/postgresql";

    private readonly DataFolder _folder = supervisor.Folder;

    // PostgreSQL refuses to run as root, and its user may be unable to enter the folders above ours. So root opens the
    // folder, and hands it down as a descriptor.
    private readonly string _home = Environment.IsPrivilegedProcess ? "/proc/self/fd/9" : supervisor.Folder["postgres"];

    /// <summary>Returns the connection string.</summary>
    public async Task<string> StartAsync(int? givenPort = null)
    {
        if (!Directory.Exists(_folder["postgres/data"]))
        {
            await InitializeAsync();
        }

        var port = givenPort ?? Ports.Pick();
        var connection = new NpgsqlConnectionStringBuilder
        {
            Host = "127.0.0.1",
            Port = port,
            Username = "plm",
            Password = password,
            Database = "postgres",
            GssEncryptionMode = GssEncryptionMode.Disable,
        }.ConnectionString;
        string[] settings =
        [
            $"port={port}", "listen_addresses=127.0.0.1", "unix_socket_directories=", "max_connections=650",
            "shared_buffers=256MB", "work_mem=32MB", "random_page_cost=1.1", "jit=off", "log_min_error_statement=panic",
        ];

        // The watchdog's lock has shown that no server is left, whatever process now has the id in this file.
        var launch = Launch("postgres", ["-D", $"{_home}/data", .. settings.Select(setting => $"--{setting}")]);
        launch = launch with { Prelude = $"{launch.Prelude}\nrm -f \"$PLM_POSTGRES/data/postmaster.pid\"" };
        await supervisor.StartAsync((launch, () => AcceptsAsync(connection)));
        return connection;
    }

    /// <summary>Works under another name, so that a crash never leaves half a database that looks whole.</summary>
    private async Task InitializeAsync()
    {
        _folder.WriteText("postgres/password", password);
        string[] arguments =
        [
            "-D", $"{_home}/new", "-U", "plm", $"--pwfile={_home}/password", "-A", "scram-sha-256", "-E", "UTF8",
            "--locale=C",
        ];
        var launch = Launch("initdb", arguments);
        launch = launch with { Prelude = $"rm -rf \"$PLM_POSTGRES/new\"\n{launch.Prelude}" };
        await ChildProcess.RunToEndAsync(launch, _folder, supervisor.Cancellation);
        File.Delete(_folder["postgres/password"]);
        Directory.Move(_folder["postgres/new"], _folder["postgres/data"]);
    }

    private Launch Launch(string program, string[] arguments)
    {
        var launch = new Launch(program, [Programs.Find(program, "postgresql", BinFolders()), .. arguments], "INT")
        {
            Environment = new() { ["PLM_POSTGRES"] = _folder["postgres"], ["LC_ALL"] = "C" },
        };
        if (!Environment.IsPrivilegedProcess)
        {
            return launch;
        }

        var account = File.ReadLines("/etc/passwd").Select(line => line.Split(':'))
            .Where(fields => fields is ["postgres" or "nobody", _, _, _, ..])
            .MaxBy(fields => fields[0] == "postgres")
            ?? throw new StartupException("PostgreSQL cannot run as root, and there is no user postgres or nobody.");
        return launch with
        {
            Command =
                ["setpriv", $"--reuid={account[2]}", $"--regid={account[3]}", "--clear-groups", .. launch.Command],
            Environment = new(launch.Environment) { ["PLM_OWNER"] = $"{account[2]}:{account[3]}" },
            Prelude = "chown -R \"$PLM_OWNER\" \"$PLM_POSTGRES\"; exec 9<\"$PLM_POSTGRES\"",
        };
    }

    /// <summary>The release that made the data, if there is any, and then the newest.</summary>
    private IEnumerable<string> BinFolders()
    {
        var marker = _folder["postgres/data/PG_VERSION"];
        var wanted = File.Exists(marker) ? File.ReadAllText(marker).Trim() : "";
        return (Directory.Exists(Versions) ? Directory.GetDirectories(Versions) : [])
            .OrderByDescending(path => Path.GetFileName(path) == wanted)
            .ThenByDescending(path => path.Length)
            .ThenByDescending(path => path, StringComparer.Ordinal)
            .Select(path => Path.Combine(path, "bin"));
    }

    private async Task<bool> AcceptsAsync(string connectionString)
    {
        try
        {
            await using var connection = new NpgsqlConnection($"{connectionString};Pooling=false");
            await connection.OpenAsync(supervisor.Cancellation);
            return true;
        }
        catch (NpgsqlException failure) when (failure.IsTransient)
        {
            return false;
        }
    }
}
