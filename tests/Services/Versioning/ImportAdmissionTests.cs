using Plm.Versioning.V1;

namespace Plm.Tests.Versioning;

public sealed class ImportAdmissionTests
{
    [Fact]
    public async Task The_file_of_a_user_who_can_store_nothing_is_not_read()
    {
        // On the shared server, other tests let groups modify some part, and that admits their members.
        using var workspace = new Workspace();
        await using var server = await Server.HostEmptyAsync(workspace);
        var scene = new Scene(server);
        await scene.CreateAsync("A");
        var viewer = await scene.UserAsync("viewer", "viewers");
        var engineer = await scene.UserAsync("engineer", "engineers");
        var unreadable = new ImportBomRequest(scene.File("PK\u0003\u0004 and no workbook")) { DryRun = true };

        await RefusedAsync(ErrorReason.NotAuthorized, viewer.Client.Imports.ImportBomAsync(unreadable));
        await RefusedAsync(ErrorReason.InvalidFile, engineer.Client.Imports.ImportBomAsync(unreadable));
    }

    [Fact]
    public async Task A_user_who_may_only_modify_one_assembly_imports_its_lines()
    {
        var scene = await Scene.OnAsync();
        await scene.CreateAsync("A", "B");
        var editor = await scene.UserAsync("editor", "viewers");
        await scene.RunAsync("entry add ~A --principal user:~editor --permission modify");

        var result = await editor.Client.Imports.ImportBomAsync(scene.File("parent,number,quantity\n~A,~B,1\n"));

        Assert.Equal(1, result.PartsChanged);
    }
}
