await ServiceHost.RunAsync(new Plm.Lifecycle.LifecycleModule());
