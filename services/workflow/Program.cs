await ServiceHost.RunAsync(new Plm.Workflow.WorkflowModule());
