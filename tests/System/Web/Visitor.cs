using System.Collections.Concurrent;
using System.Text;
using System.Text.RegularExpressions;
using Deque.AxeCore.Playwright;
using Microsoft.Playwright;

namespace Plm.Tests.Web;

/// <summary>One user's tab. Things are found as a person would find them: by their labels and their text.</summary>
public sealed class Visitor : IAsyncDisposable
{
    public const string Password = "a long enough password";
    public const float Wait = 60_000;

    private readonly Scene _scene;
    private readonly ConcurrentQueue<string> _faults = new();

    public Visitor(Scene scene, IPage page)
    {
        (_scene, Page) = (scene, page);
        page.SetDefaultTimeout(Wait);
        page.PageError += (_, error) => _faults.Enqueue(error);
        page.Console += (_, message) => Note(message.Type == "error", message.Text);
        page.Request += (_, request) => Note(!new Uri(request.Url).IsLoopback, $"It asked for {request.Url}");
    }

    public static ViewportSize Laptop => new() { Width = 1366, Height = 800 };

    public IPage Page { get; }

    private ILocator Front => Page.Locator("[role=dialog], body:not(:has([role=dialog]))").Last;

    public Task GoAsync(string address) => Page.GotoAsync(_scene[address]);

    public async Task SubmitSignInAsync(string user, string password)
    {
        await FillAsync(("User", user), ("Password", password));
        await PressAsync("Sign in");
    }

    public Task PressAsync(string button) =>
        Front.GetByRole(AriaRole.Button, new() { Name = _scene[button], Exact = true }).ClickAsync();

    public Task FollowAsync(string link) =>
        Page.GetByRole(AriaRole.Link, new() { Name = _scene[link], Exact = true }).First.ClickAsync();

    public async Task FillAsync(params (string Label, string Value)[] fields)
    {
        foreach (var (label, value) in fields)
        {
            var field = Front.GetByLabel(label, new() { Exact = true }).And(Page.Locator("input, select")).Last;
            await (
                await field.EvaluateAsync<bool>("field => field.tagName == 'SELECT'")
                    ? field.SelectOptionAsync(_scene[value])
                    : field.FillAsync(_scene[value]));
            await field.BlurAsync();
        }
    }

    /// <summary>Presses a button, fills in its dialog, and confirms it.</summary>
    public async Task ActAsync(string button, params (string Label, string Value)[] fields)
    {
        await BeginAsync(button, fields);
        await Page.Locator("[role=dialog] [type=submit]").ClickAsync();
        await Assertions.Expect(Page.GetByRole(AriaRole.Dialog))
            .ToHaveTextAsync(Array.Empty<string>(), new() { Timeout = Wait });
    }

    public async Task BeginAsync(string button, params (string Label, string Value)[] fields)
    {
        await PressAsync(button);
        await Page.Locator("[role=dialog] form :focus").WaitForAsync();
        await FillAsync(fields);
    }

    public Task DropAsync(string name, string text) =>
        Page.Locator("[type=file]").SetInputFilesAsync(new FilePayload
        {
            Name = _scene[name],
            MimeType = "text/plain",
            Buffer = Encoding.UTF8.GetBytes(_scene[text]),
        });

    public async Task<(string Name, string Text)> DownloadAsync(string link)
    {
        var download = await Page.RunAndWaitForDownloadAsync(() => FollowAsync(link));
        return (download.SuggestedFilename, await File.ReadAllTextAsync(await download.PathAsync()));
    }

    /// <summary>Waits until the page reads so, whatever the spaces and cells between the words.</summary>
    public Task SeeAsync(string text) =>
        Assertions.Expect(Page.Locator("body")).ToContainTextAsync(
            new Regex(string.Join(@"\s+", _scene[text].Split(' ').Select(Regex.Escape))),
            new() { Timeout = Wait, UseInnerText = true });

    /// <summary>
    /// Holds the page to axe and to a tablet's width. With PLM_SCREENSHOTS set to a folder, it also saves a picture.
    /// </summary>
    public async Task InspectAsync(string name)
    {
        await Assertions.Expect(Page.Locator(".loading")).ToHaveCountAsync(0, new() { Timeout = Wait });
        await Page.EvaluateAsync("Promise.allSettled(document.getAnimations().map(one => one.finished))");
        var serious = (await Page.RunAxe()).Violations.Where(one => one.Impact is "serious" or "critical");
        serious.ToList().ForEach(one => _faults.Enqueue($"{name}: {one.Help}: {one.Nodes[0].Html}"));
        var tablet = new ViewportSize { Width = 768, Height = 1024 };
        foreach (var (size, suffix) in new[] { (tablet, "-tablet"), (Laptop, "") })
        {
            await Page.SetViewportSizeAsync(size.Width, size.Height);
            Note(
                await Page.EvaluateAsync<bool>("document.documentElement.scrollWidth > innerWidth"),
                $"{name}{suffix} is too wide.");
            if (Environment.GetEnvironmentVariable("PLM_SCREENSHOTS") is { } folder)
            {
                await Page.ScreenshotAsync(new() { Path = Path.Combine(folder, $"{name}{suffix}.png") });
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        await Page.Context.DisposeAsync();
        Assert.True(_faults.IsEmpty, string.Join('\n', _faults));
    }

    private void Note(bool isFault, string fault)
    {
        if (isFault)
        {
            _faults.Enqueue(fault);
        }
    }
}
