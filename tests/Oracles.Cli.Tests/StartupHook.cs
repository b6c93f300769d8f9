/// <summary>The runtime calls this before the tool's own entry point, and needs it to have no namespace.</summary>
internal static class StartupHook
{
    public static void Initialize() => Oracles.Cli.Tests.WarmTool.Serve();
}
