using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Oracles.Cli.Tests;

public sealed class ReportTests : IDisposable
{
    private readonly Tool _tool = new();

    [Fact]
    public void Each_policy_of_a_deep_sea_has_the_route_that_the_sea_allows()
    {
        string page = Report("deep-sea", "--horizon", "4");
        JsonArray steps = Clusters(page)["steps"].AsArray();
        string Label(JsonNode stops, int step) => (string)steps[step]["clusters"][(int)stops.AsArray().Single()[0]]["label"];
        string[] routes =
        [
            .. steps[2]["policies"].AsArray().Select(each => string.Join(", ", each["route"].AsArray().Select(Label))),
        ];

        // Each step moves one column to the left or right, and the left edge holds.
        routes.Should().HaveCount(3).And.Contain(["state 0, state 1, state 2", "state 0, state 0, state 1"]);
        steps
            .Select(step => step["policies"].AsArray().Count)
            .Should()
            .Equal(_tool.Summary("run")["coverSizes"].AsArray().GetValues<int>());

        JsonNode summary = _tool.Summary("run");
        string bound = Between(page, "gap bound</td><td>", "<");
        page.Should()
            .Contain("They are not needed")
            .And.Contain(FormattableString.Invariant($"{(long)summary["episodes"]:N0} episodes: bound {bound}<"));
        byte[] script = Encoding.UTF8.GetBytes(Between(page, "<script>", "</script>"));
        page.Should().Contain($"script-src 'sha256-{Convert.ToBase64String(SHA256.HashData(script))}'");
    }

    [PythonFact]
    public void A_Python_environment_s_images_are_shown_pixel_for_pixel()
    {
        JsonNode run = Clusters(Report("gym:pictures:Square", "--horizon", "3", "--episodes", "30"));
        JsonNode ended = run["steps"][2]["clusters"].AsArray().Single(cluster => (string)cluster?["label"] == "ended");
        byte[] picture = Convert.FromBase64String((string)run["pixels"]).Chunk(8 * 12 * 3).ElementAt((int)ended["member"]);

        ((int)run["rows"], (int)run["columns"], (int)run["channels"]).Should().Be((8, 12, 3));
        picture
            .Should()
            .Equal(
                Enumerable
                    .Range(0, picture.Length)
                    .Select(at => (byte)(at is >= 72 and < 216 && at % 36 >= 24 && at % 3 == 0 ? 255 : 0))
            );
    }

    [Fact]
    public void The_pixel_grid_is_shown_as_images()
    {
        JsonNode run = Clusters(Report("pixel-grid", "--horizon", "2", "--episodes", "60"));

        ((bool)run["areImages"], (int)run["rows"], (int)run["columns"], (int)run["channels"]).Should().Be((true, 20, 20, 3));
        run["steps"]
            [1]["clusters"]
            .AsArray()
            .Select(cluster => (string)cluster?["label"])
            .Should()
            .Contain(["state 0", "state 1", "state 5"]);
    }

    [Fact]
    public void An_explorer_that_learns_no_model_has_a_page_with_no_script() =>
        Report("lock", "--horizon", "2", "--algorithm", "homer", "--episodes", "300")
            .Should()
            .Contain("Best against achieved")
            .And.NotContainAny("script", "What was learned");

    [PythonFact]
    public void A_sweep_s_environments_that_share_a_name_have_their_own_rates()
    {
        string page = SweepReport(
            """
            {"budgets": [100], "environments": [
              {"env": "gym:envs:Chain", "horizon": 2, "name": "chain"},
              {"env": "gym:envs:Chain", "horizon": 2, "name": "chain", "hiddenState": "position"}
            ]}
            """
        );

        Regex.Count(page, "<td>[01] of 1</td>").Should().Be(2);
    }

    [Fact]
    public void A_sweep_s_plot_scales_and_labels_only_budgets_that_are_apart() =>
        SweepReport("""{"environments": [{"env": "lock", "horizon": 2}], "budgets": [100, 101, 900]}""")
            .Should()
            .ContainAll("<svg viewBox=", ">100</text>", ">900</text>")
            .And.NotContain(">101</text>");

    public void Dispose() => _tool.Dispose();

    private static JsonNode Clusters(string page) => ClusterViewTests.Unpack(Between(page, "data-run=\"", "\""));

    private static string Between(string text, string start, string end) =>
        Regex.Match(text, $"{start}(.*?){end}", RegexOptions.Singleline).Groups[1].Value;

    private string SweepReport(string grid)
    {
        _tool.Run("sweep", _tool.Folder.Write("sweep.json", grid), "--out", "out").Succeeded();
        return File.ReadAllText(_tool.Folder["out/report.html"]);
    }

    private string Report(params string[] arguments)
    {
        _tool.Run(["explore", .. arguments, "--out", "run"]).Succeeded();
        return File.ReadAllText(_tool.Folder["run/report.html"]);
    }
}
