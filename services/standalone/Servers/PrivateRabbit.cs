using Plm.Standalone.Local;
using Plm.Standalone.Processes;

namespace Plm.Standalone.Servers;

/// <summary>A RabbitMQ in the data folder, with an Erlang port mapper of its own, all on loopback.</summary>
internal static class PrivateRabbit
{
    /// <summary>Returns the address.</summary>
    public static async Task<string> StartAsync(Supervisor supervisor, string password, int? givenPort = null)
    {
        var port = givenPort ?? Ports.Pick();
        var mapperPort = await StartPortMapperAsync(supervisor);
        await supervisor.StartAsync(Configure(supervisor.Folder, password, port, mapperPort), port);
        return $"amqp://plm:{password}@127.0.0.1:{port}/";
    }

    /// <summary>Returns its port.</summary>
    public static async Task<int> StartPortMapperAsync(Supervisor supervisor)
    {
        var port = Ports.Pick();
        string[] mapper = [Programs.Find("epmd", "erlang-base"), "-address", "127.0.0.1", "-port", $"{port}"];
        await supervisor.StartAsync(new Launch("epmd", mapper), port);
        return port;
    }

    /// <summary>Writes a node's settings into the folder, and says how to run it.</summary>
    public static Launch Configure(DataFolder folder, string password, int port, int mapperPort)
    {
        // Debian's command on the path switches user. The script that it wraps does not.
        var server = Programs.Find("rabbitmq-server", "rabbitmq-server", "/usr/lib/rabbitmq/bin");
        folder.WriteText("rabbitmq/plugins", "[].\n");
        folder.WriteText("rabbitmq/rabbitmq.conf", $"""
            listeners.tcp.local = 127.0.0.1:{port}
            default_user = plm
            default_pass = {password}
            distribution.listener.interface = 127.0.0.1
            log.console.level = warning
            raft.wal_max_size_bytes = 32000000

            """);
        return new Launch("rabbitmq", [server])
        {
            Environment = new()
            {
                ["HOME"] = folder["rabbitmq"],
                ["ERL_EPMD_PORT"] = $"{mapperPort}",
                ["ERL_EPMD_ADDRESS"] = "127.0.0.1",
                ["RABBITMQ_NODENAME"] = "plm@localhost",
                ["RABBITMQ_DIST_PORT"] = $"{mapperPort + 1}",
                ["RABBITMQ_CONF_ENV_FILE"] = folder["rabbitmq/absent"],
                ["RABBITMQ_CONFIG_FILE"] = folder["rabbitmq/rabbitmq.conf"],
                ["RABBITMQ_ADVANCED_CONFIG_FILE"] = folder["rabbitmq/absent.config"],
                ["RABBITMQ_ENABLED_PLUGINS_FILE"] = folder["rabbitmq/plugins"],
                ["RABBITMQ_MNESIA_BASE"] = folder["rabbitmq/data"],
                ["RABBITMQ_LOG_BASE"] = folder["logs"],
                ["RABBITMQ_LOGS"] = "-",
                ["RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS"] = "+sbwt none +sbwtdcpu none +sbwtdio none -start_epmd false",

                // With this the script becomes the server, and so a signal reaches it.
                ["RUNNING_UNDER_SYSTEMD"] = "true",
            },
        };
    }
}
