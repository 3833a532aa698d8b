using System.Globalization;
using Serilog;
using Serilog.Events;
using Serilog.Formatting;
using Serilog.Formatting.Compact;
using Serilog.Formatting.Display;

namespace Plm.Platform.Telemetry;

internal static class Logs
{
    public static Serilog.Core.Logger Create(string name, PlmOptions options)
    {
        ITextFormatter format = options.JsonLogs
            ? new RenderedCompactJsonFormatter()
            : new MessageTemplateTextFormatter(
                "{Timestamp:O} {Level:u3} {Service}: {Message:j}{NewLine}{Exception}", CultureInfo.InvariantCulture);
        return new LoggerConfiguration()
            .MinimumLevel.Override("Microsoft", LogEventLevel.Warning)
            .MinimumLevel.Override("Microsoft.AspNetCore.Antiforgery", LogEventLevel.Fatal)
            .MinimumLevel.Override("Microsoft.Extensions.Diagnostics.HealthChecks", LogEventLevel.Fatal)
            .MinimumLevel.Override("Grpc", LogEventLevel.Warning)
            .MinimumLevel.Override("Yarp", LogEventLevel.Error)
            .Filter.ByExcluding(IsHangUp)
            .Enrich.WithProperty("Service", name)
            .WriteTo.Console(format, standardErrorFromLevel: LogEventLevel.Verbose)
            .CreateLogger();
    }

    /// <summary>gRPC reports a caller who leaves before the request is read as an error of the service.</summary>
    private static bool IsHangUp(LogEvent entry) =>
        entry.Exception is IOException { Message: "The client reset the request stream." };
}
