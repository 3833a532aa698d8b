namespace Plm.Tests.Architecture;

/// <summary>Code in one namespace needs something in another. The user is a type or a file.</summary>
internal sealed record Use(string UserNamespace, string User, string UsedNamespace, string Used);
