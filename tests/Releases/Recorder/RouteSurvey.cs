using System.Net;
using System.Text.Json.Nodes;

namespace Plm.Recorder;

/// <summary>The HTTP routes that a server really answers, and what its OpenAPI document says of each.</summary>
public static class RouteSurvey
{
    private static readonly string[] BesideRest =
        ["/healthz", "/readyz", "/readyz/reads", "/.well-known/plm", "/openapi.json", "/api"];

    public static async Task<List<Fact>> TakeAsync(string url)
    {
        using var http = ClientOf(url);
        var facts = new List<Fact>();
        foreach (var path in BesideRest)
        {
            using var response = await http.GetAsync(path);
            facts.Add(new($"GET {path}", $"answers {(int)response.StatusCode}"));
        }

        var document = JsonNode.Parse(await http.GetStringAsync("/openapi.json"))!;
        foreach (var (path, operations) in document["paths"]!.AsObject())
        {
            foreach (var (verb, operation) in operations!.AsObject())
            {
                var method = HttpMethod.Parse(verb);
                if (await IsServedAsync(http, method, path))
                {
                    facts.AddRange(ClaimsOf(operation!).Select(claim => new Fact($"{method} {path}", claim)));
                }
            }
        }

        return facts;
    }

    internal static HttpClient ClientOf(string url) =>
        new(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false }) { BaseAddress = new(url) };

    /// <summary>The body is not JSON and there is no token, so the call changes nothing.</summary>
    private static async Task<bool> IsServedAsync(HttpClient http, HttpMethod method, string path)
    {
        using var request = new HttpRequestMessage(method, path)
        {
            Content = new StringContent("?", null, "application/json"),
        };
        using var response = await http.SendAsync(request);
        return response.StatusCode is HttpStatusCode.OK or HttpStatusCode.BadRequest or HttpStatusCode.Unauthorized;
    }

    private static IEnumerable<string> ClaimsOf(JsonNode operation) =>
    [
        $"is {operation["operationId"]}",
        .. BodiesOf(operation["requestBody"]).Select(body => $"takes {body}"),
        .. BodiesOf(operation["responses"]?["200"]).Select(body => $"gives {body}"),
        .. (operation["parameters"]?.AsArray() ?? []).Select(parameter => $"takes ?{parameter!["name"]}"),
    ];

    private static IEnumerable<string> BodiesOf(JsonNode? message) =>
        from media in message?["content"]?.AsObject() ?? []
        let schema = media.Value!["schema"]!
        select $"{media.Key} {Path.GetFileName($"{schema["$ref"] ?? schema["format"]}")}";
}
