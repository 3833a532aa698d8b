await WebHost.RunAsync(Plm.Gateway.GatewayHost.StartAsync);
