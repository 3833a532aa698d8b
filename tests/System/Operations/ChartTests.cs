using Plm.Platform.Events;

namespace Plm.Tests.Operations;

public sealed class ChartTests
{
    private static readonly string[] Production = ["--values", "charts/plm/values-production.yaml"];

    [Theory, InlineData("values.yaml", 3, 0), InlineData("values-production.yaml", 0, 7)]
    public async Task Each_value_set_lints_and_renders_valid_pods_that_are_locked_down(
        string values, int bundled, int scaled)
    {
        string[] options = ["--values", $"charts/plm/{values}", "--set", "maintenance=true"];

        await Foreign.RunAsync(null, ["helm", "lint", "--strict", "charts/plm", .. options]);
        var chart = await Chart.RenderAsync(options);

        Assert.Equal(
            (bundled, scaled), (chart.OfKind("StatefulSet").Count, chart.OfKind("HorizontalPodAutoscaler").Count));
        Assert.Equal(bundled + 9, chart.Pods.Count);
        Assert.All(chart.Pods.Values, pod =>
            Assert.True(
                (bool)pod["securityContext"]["runAsNonRoot"]
                    && (bool)pod["containers"][0]["securityContext"]["readOnlyRootFilesystem"]));
        Assert.DoesNotContain("secretKeyRef", $"{chart.Pods["plm-gateway"]}");
    }

    [Theory]
    [InlineData("", "true")]
    [InlineData("--is-upgrade", null)]
    [InlineData("--set-string settings.Plm__AuditSealed=false", "false")]
    [InlineData("--is-upgrade --set-string settings.Plm__AuditSealed=true", "true")]
    public async Task Only_an_upgrade_from_before_seals_accepts_an_unsealed_log_unless_a_setting_says_otherwise(
        string options, string expected)
    {
        var chart = await Chart.RenderAsync(options.Split(' ', StringSplitOptions.RemoveEmptyEntries));

        Assert.All(ApiCatalog.Services, service =>
        {
            var variables = chart.Pods[$"plm-{service}"]["containers"][0]["env"].AsArray();
            var given = variables.SingleOrDefault(one => (string)one["name"] == "Plm__AuditSealed");
            Assert.Equal(expected, (string)given?["value"]);
        });
    }

    [Fact]
    public async Task With_existing_secrets_none_is_generated()
    {
        var chart = await Chart.RenderAsync(
            [.. Production, "--set", "secrets.existing=mine,internalTls.existingSecret=my-tls"]);

        Assert.Empty(chart.OfKind("Secret"));
        Assert.Contains("\"mine\"", $"{chart.Pods["plm-access"]}");
    }

    [Theory, InlineData("replica=2", "replica"), InlineData("redis.bundled=false", "needs secrets.external")]
    public async Task Bad_values_are_refused(string setting, string message) =>
        Assert.Contains(message, (await Record.ExceptionAsync(() => Chart.RenderAsync("--set", setting))).Message);

    [Theory, InlineData("ports: [{ port: eighty }]", "must be integer"), InlineData("portz: []", "spec.portz")]
    public async Task The_schema_check_catches_a_wrong_or_misspelt_field(string spec, string message)
    {
        var failure = await Record.ExceptionAsync(() =>
            Chart.CheckAsync($"{{ apiVersion: v1, kind: Service, metadata: {{ name: a }}, spec: {{ {spec} }} }}"));

        Assert.Contains(message, failure.Message);
    }
}
