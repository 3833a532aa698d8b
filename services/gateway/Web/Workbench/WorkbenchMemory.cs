using Plm.Gateway.Web.Structures;

namespace Plm.Gateway.Web.Workbench;

/// <summary>What a tab remembers of the structures that it has shown.</summary>
internal sealed class WorkbenchMemory
{
    private const int MostRemembered = 30;

    private readonly OrderedDictionary<string, (GridView View, UndoHistory Undo)> _byTop = [];

    /// <summary>
    /// The units that the user has named for a notice and a top, so that they are asked only once. With them is all
    /// that the notice planned then.
    /// </summary>
    public Dictionary<(string Notice, string Top), (NoticePlan Plan, string Planned)> Plans { get; } = [];

    public (GridView View, UndoHistory Undo) Of(string top)
    {
        var key = NameKey.Of(top);
        var known = _byTop.Remove(key, out var earlier) ? earlier : (new(), new());
        _byTop.Add(key, known);
        if (_byTop.Count > MostRemembered)
        {
            _byTop.RemoveAt(0);
        }

        return known;
    }
}
