await ServiceHost.RunAsync(new Plm.Versioning.VersioningModule());
