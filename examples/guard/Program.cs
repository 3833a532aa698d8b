// A guard that vetoes the check-in of a part whose material is "tbd".
//
//   dotnet run --project examples/guard 7000
//   plm guard set versioning material --event pre-supersede --address http://127.0.0.1:7000
using System.Globalization;
using System.Net;
using Plm.Hooks;
using Plm.Hooks.V1;

await using var server = new HookServer
{
    Guard = request =>
    {
        var undecided = request.Objects.FirstOrDefault(one => one.Attributes.GetValueOrDefault("material") == "tbd");
        var veto = undecided is null ? "" : $"choose a material for {undecided.Subject.Number} first.";
        return Task.FromResult(new GuardResponse { Veto = veto });
    },
};
await server.StartAsync(new(IPAddress.Loopback, int.Parse(args.FirstOrDefault("0"), CultureInfo.InvariantCulture)));
Console.WriteLine(server.Address);
await server.WaitAsync();
