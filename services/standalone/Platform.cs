// The private servers are run with util-linux's tools, and files are protected by Unix modes.
[assembly: System.Runtime.Versioning.SupportedOSPlatform("linux")]
