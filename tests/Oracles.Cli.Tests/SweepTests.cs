using System.Diagnostics;
using System.Text;
using Microsoft.VisualBasic.FileIO;

namespace Oracles.Cli.Tests;

public sealed class SweepTests : IDisposable
{
    private const string Small = """
        {
          "format": "oracles.sweep/1",
          "environments": [{"env": "lock", "horizon": 3, "name": "=1+1, \"é\" <b>"}],
          "budgets": [40, 500],
          "seeds": [0, 1],
          "epsilon": 0.001
        }
        """;

    private readonly Tool _tool = new();

    [Fact]
    public void A_sweep_writes_safe_results_and_every_saved_form_of_its_file_is_the_same_grid()
    {
        _tool.Run("sweep", _tool.Folder.Write("sweep.json", Small), "--out", "out").Succeeded();
        string results = File.ReadAllText(_tool.Folder["out/results.csv"]);

        Rows("out")
            .Select(row => (row["environment"], row["budget"], row["seed"]))
            .Should()
            .Equal(
                from budget in new[] { "40", "500" }
                from seed in new[] { "0", "1" }
                select ("'=1+1, \"é\" <b>", budget, seed)
            );
        Rows("out")[^1]["exploreSeconds"].Should().MatchRegex(@"^\d+\.\d+$");
        File.ReadAllText(_tool.Folder["out/report.html"])
            .Should()
            .Contain("<svg")
            .And.Contain("2 of 2</td><td>0.16 to 1.00")
            .And.NotContain("<b>");
        foreach (string form in SavedForms.Names)
        {
            File.WriteAllBytes(_tool.Folder["sweep.json"], SavedForms.Of(Small, form));
            _tool.Run("sweep", "sweep.json", "--out", "out").Succeeded().Errors.Should().StartWith("4 runs, 0 to do", form);
            File.ReadAllText(_tool.Folder["out/results.csv"]).Should().Be(results, form);
        }
    }

    [Theory]
    [InlineData("[0, 1]", "10", "*seeds must be a list*")]
    [InlineData("[0, 1]", "[]", "*seeds is an empty list*")]
    [InlineData("\"seeds\"", "\"seed\"", "*unknown key \"seed\"*")]
    [InlineData("\"lock\"", "\"absent.json\"", "*environments[0] is not a built-in model*")]
    [InlineData("\"lock\", \"horizon\": 3", "\"gym:X-v0\"", "*environments[0]*needs \"horizon\"*")]
    [InlineData("\"lock\"", "\"lock\", \"envArgs\": {\"a\": 1}", "*environments[0]*for gym: environments.")]
    [InlineData("\"lock\"", "\"gym:X-v0\", \"envArgs\": [\"a=1\"]", "*environments[0].envArgs must be an object*")]
    [InlineData("\"epsilon\": 0.001", "\"oracles\": [\"forest\"]", "*oracles[0] must be linear*")]
    public void A_faulty_grid_is_refused_before_anything_runs(string good, string bad, string message)
    {
        _tool
            .Run("sweep", _tool.Folder.Write("sweep.json", Small.Replace(good, bad, StringComparison.Ordinal)), "--out", "out")
            .Refused(message);
        Directory.Exists(_tool.Folder["out"]).Should().BeFalse();
    }

    [Fact]
    public void A_huge_grid_or_a_legacy_encoding_is_refused()
    {
        string many = $"[{string.Join(',', Enumerable.Range(1, 1000))}]";
        _tool
            .Run(
                "sweep",
                _tool.Folder.Write("sweep.json", $$"""{"environments": ["lock"], "budgets": {{many}}, "seeds": {{many}}}"""),
                "--out",
                "out"
            )
            .Refused("*1,000,000 runs*limit*");
        File.WriteAllBytes(_tool.Folder["sweep.json"], Encoding.Latin1.GetBytes(Small));
        _tool.Run("sweep", "sweep.json", "--out", "out").Refused("*save the file as UTF-8*");
    }

    [PythonFact]
    public void Killed_and_failed_runs_are_named_and_a_second_call_completes_them() => SurvivesFailures();

    [SlurmFact]
    public void The_same_holds_on_Slurm_even_when_sbatch_is_quiet() => SurvivesFailures("--slurm", "--sbatch=--quiet");

    [SlurmFact]
    public void Twenty_runs_give_the_same_results_on_Slurm_whatever_their_paths_hold()
    {
        const string Odd = "a b 'c' \"d\" $HOME `e` %j";
        File.Copy(Tool.Model("tiny"), _tool.Folder[Odd + ".json"]);
        _tool.Folder.Write(
            "sweep.json",
            $$"""
            {"environments": [{"env": "lock", "horizon": 5}, {{System.Text.Json.JsonSerializer.Serialize(
                Odd + ".json"
            )}}], "algorithms": ["pce", "pcr"], "budgets": [1500], "seeds": [0, 1, 2, 3, 4]}
            """
        );

        _tool.Run("sweep", "sweep.json", "--out", "local").Succeeded();
        _tool
            .Run("sweep", "sweep.json", "--out", Odd, "--slurm", "--partition", "debug", "--time", "5", "--sbatch=--comment=$x y")
            .Succeeded()
            .Errors.Should()
            .Contain("runs 13 to 20", "the test cluster's arrays hold 12");

        Rows(Odd)
            .Select(row => row.Where(cell => cell.Key != "exploreSeconds"))
            .Should()
            .HaveCount(20)
            .And.BeEquivalentTo(Rows("local").Select(row => row.Where(cell => cell.Key != "exploreSeconds")), options =>
                options.WithStrictOrdering()
            );
        _tool
            .Run("sweep", "sweep.json", "--out", "other", "--slurm", "--partition", "absent")
            .Errors.Should()
            .Match("*error: sbatch refused*partition*");
    }

    [SlurmFact]
    public void A_dropped_login_cancels_the_jobs_and_says_so_in_the_results()
    {
        _tool.Folder.Write("sweep.json", """{"environments": [{"env": "gym:envs:Hangs", "horizon": 3}]}""");
        Process sweep = _tool.Start(["sweep", "sweep.json", "--out", "out", "--slurm"], "setsid");
        Tool.WaitUntil(() => File.Exists(_tool.Folder["pids.txt"]));
        int[] children = [.. File.ReadAllText(_tool.Folder["pids.txt"]).Trim().Split().Select(int.Parse)];

        // To the whole group, as a terminal sends it.
        Process.Start("sh", ["-c", $"kill -HUP -{sweep.Id}"]).WaitForExit();

        Tool.Finish(sweep).Should().Match<Outcome>(outcome => outcome.Status == 1 && outcome.Errors.Contains("were cancelled"));
        Rows("out").Single()["error"].Should().Match("*stopped*were cancelled.");
        Tool.WaitUntil(() => !children.Any(Tool.IsAlive));
    }

    public void Dispose() => _tool.Dispose();

    private void SurvivesFailures(params string[] more)
    {
        _tool.Folder.Write(
            "sweep.json",
            """
            {"environments": [{"env": "gym:envs:fails_once", "horizon": 3, "states": 4},
                {"env": "gym:envs:killed_once", "horizon": 3, "states": 4}, {"env": "lock", "horizon": 3}]}
            """
        );
        _tool.Folder.Write("fail", "");
        _tool.Folder.Write("kill", "");

        Outcome first = _tool.Run(["sweep", "sweep.json", "--out", "out", .. more]);

        first.Status.Should().Be(1);
        first.Errors.Should().Match("*failed: gym:envs:fails_once*planned failure*failed: gym:envs:killed_once*killed*");
        Rows("out").Select(row => row["status"]).Should().Equal("failed", "failed", "done");
        string kept = Rows("out")[2]["exploreSeconds"];

        _tool.Run(["sweep", "sweep.json", "--out", "out", .. more]).Succeeded().Errors.Should().StartWith("3 runs, 2 to do");
        Rows("out").Should().OnlyContain(row => row["status"] == "done").And.Subject.Last()["exploreSeconds"].Should().Be(kept);
    }

    private List<Dictionary<string, string>> Rows(string folder)
    {
        using var parser = new TextFieldParser(_tool.Folder[Path.Combine(folder, "results.csv")]) { Delimiters = [","] };
        (string[] head, List<Dictionary<string, string>> rows) = (parser.ReadFields(), []);
        while (!parser.EndOfData)
        {
            rows.Add(head.Zip(parser.ReadFields()).ToDictionary());
        }

        return rows;
    }
}
