using Microsoft.JSInterop;

namespace Plm.Gateway.Web.Basics;

/// <summary>A file that the user has picked or dropped. The browser keeps it, whichever page is shown.</summary>
public sealed record ChosenFile(int Id, string Name, long Size)
{
    /// <summary>Gives the bytes to some work, and refuses if the browser stops sending them.</summary>
    internal async Task<T> ReadAsync<T>(BrowserTab browser, Func<Stream, Task<T>> work)
    {
        try
        {
            if (Size == 0)
            {
                return await work(new MemoryStream());
            }

            await using var reference = await browser.App.InvokeAsync<IJSStreamReference>("takeFile", Id);
            await using var bytes = await reference.OpenReadStreamAsync(Size);
            return await work(bytes);
        }
        catch (Exception failure) when (failure is TimeoutException or IOException or JSException
            or JSDisconnectedException or InvalidOperationException or OperationCanceledException)
        {
            throw Refuse.Invalid($"The browser stopped sending {Name}. Choose the file again.");
        }
    }

    internal Task<Google.Protobuf.ByteString> ReadAllAsync(BrowserTab browser, string limitName, long limit) =>
        Size <= limit
            ? ReadAsync(browser, bytes => Google.Protobuf.ByteString.FromStreamAsync(bytes))
            : throw Refuse.Limit(limitName, limit);
}
