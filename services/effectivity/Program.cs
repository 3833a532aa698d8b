await ServiceHost.RunAsync(new Plm.Effectivity.EffectivityModule());
