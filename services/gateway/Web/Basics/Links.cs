using System.Text.Json.Nodes;
using Google.Protobuf;
using Microsoft.AspNetCore.WebUtilities;

namespace Plm.Gateway.Web.Basics;

/// <summary>The app's addresses. Numbers are free text, so they go in the query and never in the path.</summary>
internal static class Links
{
    public static string To(string path, params IEnumerable<(string Name, string? Value)> query) =>
        QueryHelpers.AddQueryString(
            path, query.Where(one => one.Value?.Length > 0).Select(one => KeyValuePair.Create(one.Name, one.Value)));

    public static string SignIn(string next) => To("/sign-in", ("next", next));

    public static string Object(string number, string revision = "", string view = "", string sandbox = "") =>
        To("/object", ("number", number), ("revision", revision), ("view", view), ("sandbox", sandbox));

    public static string Object(ObjectVersion one)
    {
        if (IsChange(one))
        {
            return Change(one.Number);
        }

        // A draft's label changes when another notice is released first.
        if (one.IsOpenDraft() || one.SetAside)
        {
            return Version(one.Id);
        }

        return Object(one.Number, one.Revision, OwnView(one), one.Sandbox);
    }

    public static string Version(long id) => $"/object?id={id}";

    public static string Iteration(long versionId, int iteration) => $"{Version(versionId)}&iteration={iteration}";

    public static string Change(string number) => To("/change", ("number", number));

    public static string Folder(string path) => To("/browse", ("folder", path == "/" ? "" : path));

    public static string Sandbox(string name) => To("/sandbox", ("name", name));

    public static bool IsChange(ObjectVersion one) => one.TypePath is ["change-item", not "promotion-request", ..];

    /// <summary>Empty for the view in which the object began, which needs no naming.</summary>
    public static string OwnView(ObjectVersion one) => one.UpstreamId == 0 ? "" : one.View;

    /// <summary>A request's fields as the parameters that REST reads.</summary>
    public static string Download(string what, IMessage request)
    {
        var formatter = new JsonFormatter(JsonFormatter.Settings.Default.WithPreserveProtoFieldNames(true));
        return To($"/download/{what}", Flatten("", JsonNode.Parse(formatter.Format(request))));
    }

    private static IEnumerable<(string, string?)> Flatten(string path, JsonNode? value) =>
        value is JsonObject fields
            ? fields.SelectMany(field => Flatten($"{path}.{field.Key}".TrimStart('.'), field.Value))
            : [(path, $"{value}")];
}
