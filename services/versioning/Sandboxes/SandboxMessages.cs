using Plm.Platform.Events;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Sandboxes;

internal static class SandboxMessages
{
    public static Sandbox ToMessage(this SandboxRecord sandbox) =>
        new() { Name = sandbox.Name.Text, Owner = sandbox.Owner, Members = { sandbox.Members } };

    /// <summary>Logs an event about some versions that says which sandbox it concerns.</summary>
    public static Task LogAsync(
        this Session session, string name, SandboxRecord sandbox, IEnumerable<Version> versions) =>
        session.LogAsync(
            name,
            versions.Select(version => version.ToSubject()),
            new Dictionary<string, string> { ["sandbox"] = sandbox.Name.Text });
}
