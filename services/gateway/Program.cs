await WebHost.RunAsync("gateway", Plm.Gateway.GatewayHost.StartAsync);
