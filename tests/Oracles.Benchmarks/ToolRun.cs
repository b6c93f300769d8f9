using System.Text.Json.Nodes;

namespace Oracles.Benchmarks;

/// <summary>One run of <c>oracles explore</c> in a process of its own.</summary>
/// <param name="Exploration">In seconds, from a cold start and with checkpoints.</param>
/// <param name="Whole">With starting, judging the cover and writing the report.</param>
/// <param name="Megabytes">The peak.</param>
/// <param name="Gap">The cover's gap.</param>
/// <param name="Steps">The steps played.</param>
internal sealed record ToolRun(double Exploration, double Whole, double Megabytes, double Gap, long Steps)
{
    public static ToolRun Of(string tool, string environment, string options, int threads)
    {
        using var folder = new TemporaryFolder();
        string[] launch = tool.EndsWith(".dll", StringComparison.Ordinal) ? ["dotnet", tool] : [tool];
        (_, double seconds, double megabytes) = Measure.Child([
            .. launch,
            "explore",
            environment,
            .. $"{options} --threads {threads}".Split(),
            "--out",
            folder.Path,
        ]);
        JsonNode summary = JsonNode.Parse(File.ReadAllText(folder["summary.json"]));
        return new((double)summary["exploreSeconds"], seconds, megabytes, (double)summary["gap"], (long)summary["steps"]);
    }
}
