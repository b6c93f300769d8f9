using System.Reflection;
using System.Text;
using System.Text.Json.Nodes;

namespace Oracles.Gymnasium;

/// <summary>The Python files that are embedded in this assembly.</summary>
internal static class BridgeSources
{
    private const string Prefix = "oracles_bridge.";

    private static Assembly Assembly => typeof(BridgeSources).Assembly;

    public static string Launcher() => Read("launch.py");

    /// <summary>Each module's source by its name, as JSON.</summary>
    public static byte[] Package()
    {
        var modules = new JsonObject();
        string[] resources = Assembly.GetManifestResourceNames();
        foreach (string name in resources.Where(name => name.StartsWith(Prefix, StringComparison.Ordinal)))
        {
            modules[name[Prefix.Length..]] = Read(name);
        }

        return Encoding.UTF8.GetBytes(modules.ToJsonString());
    }

    private static string Read(string name)
    {
        using var reader = new StreamReader(Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
