await ServiceHost.RunAsync(new Plm.Access.AccessModule());
