using System.Net;
using Garnet;
using Garnet.server;
using Garnet.server.Auth.Settings;
using Plm.Standalone.Local;
using Plm.Standalone.Processes;

namespace Plm.Standalone.Servers;

/// <summary>A Redis for locks and caches. It keeps nothing on disk, since PostgreSQL can refill it.</summary>
internal static class PrivateRedis
{
    /// <summary>Starts Garnet inside this process, and returns the configuration string.</summary>
    public static string StartEmbedded(Supervisor supervisor, string password)
    {
        var port = Ports.Pick();
        var garnet = new GarnetServer(new GarnetServerOptions
        {
            EndPoints = [new IPEndPoint(IPAddress.Loopback, port)],
            AuthSettings = new PasswordAuthenticationSettings(password),
            QuietMode = true,
            CheckpointDir = supervisor.Folder.Subfolder("garnet"),

            // Without transaction mode, scripts are not atomic. Without these sizes, it reserves 16 GB.
            EnableLua = true,
            LuaTransactionMode = true,
            LuaOptions = new LuaOptions(),
            LogMemorySize = "64m",
            PageSize = "4m",
            IndexMemorySize = "4m",
        });
        supervisor.OnStop(garnet.Dispose);
        garnet.Start();
        return Configuration(port, password);
    }

    public static async Task<string> StartAsync(Supervisor supervisor, string password, int? givenPort = null)
    {
        var port = givenPort ?? Ports.Pick();
        supervisor.Folder.WriteText(
            "redis/redis.conf", $"bind 127.0.0.1\nport {port}\nrequirepass {password}\nsave \"\"\n");
        string[] command = [Programs.Find("redis-server", "redis-server"), supervisor.Folder["redis/redis.conf"]];
        await supervisor.StartAsync(new Launch("redis", command), port);
        return Configuration(port, password);
    }

    private static string Configuration(int port, string password) => $"127.0.0.1:{port},password={password}";
}
