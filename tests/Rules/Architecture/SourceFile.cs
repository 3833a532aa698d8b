using System.Text.RegularExpressions;

namespace Plm.Tests.Architecture;

/// <summary>A file of C# or Razor. Its path starts at its project, and the namespace is its folder's.</summary>
internal sealed partial record SourceFile(string Path, string Folder, string Namespace, string Text)
{
    public IEnumerable<string> DeclaredNamespaces =>
        NamespaceDeclaration().Matches(Text).Select(match => match.Groups["name"].Value);

    public static List<SourceFile> AllIn(string projectFolder, string rootNamespace) =>
    [
        .. from file in new DirectoryInfo(projectFolder).EnumerateFiles("*", SearchOption.AllDirectories)
           where file.Extension is ".cs" or ".razor"
           let path = System.IO.Path.GetRelativePath(projectFolder, file.FullName)
           let folder = System.IO.Path.GetDirectoryName(path)
           orderby path
           select new SourceFile(path, folder, NamespaceOf(rootNamespace, folder), File.ReadAllText(file.FullName)),
    ];

    public static string NamespaceOf(string rootNamespace, string folder) =>
        folder.Length == 0 ? rootNamespace : $"{rootNamespace}.{folder.Replace('/', '.')}";

    [GeneratedRegex(@"(?m)^\s*@?namespace\s+(?<name>[\w.]+)\s*(;|\{|$)")]
    private static partial Regex NamespaceDeclaration();
}
