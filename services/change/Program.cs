await ServiceHost.RunAsync(new Plm.Change.ChangeModule());
