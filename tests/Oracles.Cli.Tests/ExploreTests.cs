using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Oracles.Cli.Tests;

public sealed class ExploreTests : IDisposable
{
    private static readonly string[] LongRun = ["explore", "lock", "--horizon", "50", "--episodes", "5000"];

    private readonly Tool _tool = new();

    [Fact]
    public void With_no_options_it_solves_the_lock_and_can_be_run_again()
    {
        Outcome outcome = Tool.Finish(_tool.Start(["explore", "lock"])).Succeeded();
        JsonNode summary = _tool.Summary("runs/lock-1");

        outcome.Output.Should().StartWith("gap          0.000");
        outcome.Errors.Should().Contain("step 25/25");
        summary.AsObject().Should().ContainKeys("episodes", "steps", "exploreSeconds", "achieved");
        summary["best"][24].AsArray().GetValues<double>().Should().Equal(0.5, 0.5, 1);
        summary["coverSizes"].AsArray().GetValues<int>().Should().Equal(Enumerable.Repeat(3, 24).Prepend(1));
        ((double)summary["gapBound"]).Should().BeInRange(0, 0.05);
        summary["warnings"].AsArray().Should().BeEmpty();
        Directory
            .GetFileSystemEntries(_tool.Folder["runs/lock-1"])
            .Select(Path.GetFileName)
            .Should()
            .BeEquivalentTo("run.json", "cover.bin", "report.html", "summary.json");
        _tool.Run("explore", "lock", "--horizon", "1").Succeeded().Output.Should().Contain("lock-2");
    }

    [Theory]
    [InlineData("--oracle", "tabular")]
    [InlineData("--oracle", "neural")]
    [InlineData("--algorithm", "pcr")]
    [InlineData("--setting", "printed")]
    public void Each_choice_solves_tiny(string option, string value)
    {
        _tool.Run("explore", Tool.Model("tiny"), option, value, "--out", "run").Succeeded();
        ((double)_tool.Summary("run")["gap"]).Should().BeLessThanOrEqualTo(0.05);
    }

    [Theory]
    [InlineData("explore lock --episodes 10", "A budget of 10 episodes is too small*480.")]
    [InlineData("explore lock --horizon 0", "--horizon must be a whole number from 1*")]
    [InlineData("explore lock --seed many", "--seed must be a whole number*")]
    [InlineData("explore lock --epsilon 2", "Epsilon must be strictly between*")]
    [InlineData("explore lock --oracle forest", "--oracle must be linear or*forest*")]
    [InlineData("explore lock --fast", "*--fast*")]
    [InlineData("explore lock --resume", "--resume needs --out*")]
    [InlineData("explore absent.json", "absent.json: no such file*")]
    [InlineData("explore gym:FrozenLake-v1", "*needs --horizon.")]
    [InlineData("explore lock --states many", "--states must be a whole number*or auto*")]
    [InlineData("explore lock --states auto --setting printed", "The printed setting needs a bound on the states.")]
    [InlineData("explore deep-sea --horizon 1", "deep-sea needs a --horizon from 2*")]
    [InlineData("play absent lock", "*cover.bin: no such file*")]
    public void Bad_input_gets_one_message_and_leaves_no_files(string command, string message)
    {
        _tool.Run(command.Split()).Refused(message);
        Directory.GetFiles(_tool.Folder.Path, "*", SearchOption.AllDirectories).Should().BeEmpty();
    }

    [Theory]
    [InlineData("deep-sea")]
    [InlineData("deep-sea-windy")]
    public void A_deep_sea_is_explored_with_no_bound_on_states(string sea)
    {
        string[] command = ["explore", sea, "--horizon", "9", "--states", "auto", "--out", "run", "--resume"];
        _tool.Run(command).Succeeded();

        ((double)_tool.Summary("run")["gap"]).Should().BeLessThanOrEqualTo(0.05);
        _tool.Summary("run")["coverSizes"].AsArray().GetValues<int>().Should().Equal(1, 2, 3, 4, 5, 6, 7, 8, 8);
        File.ReadAllText(_tool.Folder["run/report.html"]).Should().Contain("--states auto");
        _tool.Run(command).Succeeded();
        _tool.Run("play", "run", sea).Succeeded().Output.Should().Contain(sea == "deep-sea" ? "7:1.000" : "7:0.");
    }

    [Fact]
    public void A_program_can_read_the_warnings()
    {
        _tool.Run("explore", "deep-sea", "--horizon", "7", "--states", "4", "--out", "run").Succeeded();

        JsonNode warning = _tool.Summary("run")["warningDetails"].AsArray().Should().ContainSingle().Subject;
        ((string)warning["kind"], (int)warning["step"], (double)warning["figure"]).Should().Be(("stateBoundTooLow", 5, 6.0));
        ((string)warning["message"]).Should().Be((string)_tool.Summary("run")["warnings"][0]);
    }

    [Fact]
    public void A_folder_that_holds_a_run_is_left_whole()
    {
        string model = _tool.Folder.Write("model.json", File.ReadAllText(Tool.Model("tiny")));
        _tool.Run("explore", model, "--out", "run").Succeeded();
        string before = _tool.Summary("run").ToJsonString();

        _tool.Run("explore", model, "--out", "run").Refused("run already holds a run*--resume*");
        _tool.Run("explore", model, "--out", "run", "--resume", "--seed", "1").Refused("*--seed was 0 and is now 1.");
        _tool.Run("explore", model, "--out", "run", "--resume", "--threads", "1").Succeeded();
        File.AppendAllText(model, "// edited");
        _tool.Run("explore", model, "--out", "run", "--resume").Refused("*environment differs*");

        _tool.Summary("run").ToJsonString().Should().Be(before);
    }

    [Fact]
    public void A_run_killed_again_and_again_ends_with_the_cover_of_an_unbroken_one()
    {
        _tool.Run([.. LongRun, "--out", "whole"]).Succeeded();
        foreach (string file in new[] { "run.json", "checkpoint/000015.bin", "checkpoint/000040.bin", "cover.bin" })
        {
            using Process run = _tool.Start([.. LongRun, "--out", "broken", "--resume"]);
            Tool.WaitUntil(() => File.Exists(_tool.Folder[$"broken/{file}"]) || run.HasExited);
            run.Kill();
            run.WaitForExit();
        }

        _tool.Run([.. LongRun, "--out", "broken", "--resume", "--threads", "1"]).Succeeded();

        File.ReadAllBytes(_tool.Folder["broken/cover.bin"]).Should().Equal(File.ReadAllBytes(_tool.Folder["whole/cover.bin"]));
        ((long)_tool.Summary("broken")["episodes"]).Should().Be((long)_tool.Summary("whole")["episodes"]);
    }

    [UnixFact]
    public void A_signal_to_stop_keeps_the_finished_steps()
    {
        Process run = _tool.Start(["explore", "lock", "--horizon", "500", "--out", "run"]);
        Tool.WaitUntil(() => File.Exists(_tool.Folder["run/checkpoint/000002.bin"]));
        _tool.Run("explore", "lock", "--out", "run", "--resume").Refused("run: another process*");

        Process.Start("sh", ["-c", $"kill -TERM {run.Id}"]).WaitForExit();

        Tool.Finish(run).Should().Match<Outcome>(outcome => outcome.Status == 1 && outcome.Errors.Contains("--resume"));
        File.Exists(_tool.Folder["run/checkpoint/000002.bin"]).Should().BeTrue();
    }

    [UnixFact]
    public void A_write_that_fails_is_reported_and_the_run_resumes_afterwards()
    {
        // A limit on file size stands in for a full disk. The runtime's double mapping is a file too, but Tool turns it off.
        string[] arguments = ["explore", "lock", "--episodes", "20000", "--out", "run", "--resume"];
        Outcome outcome = Tool.Finish(_tool.Start(arguments, "sh", "-c", "trap '' XFSZ; ulimit -f 64; exec \"$@\"", "sh"));

        outcome.Status.Should().Be(1);
        outcome.Errors.Should().StartWith("error: Could not write run/checkpoint/000001.bin");
        Directory.GetFiles(_tool.Folder["run"], "*.tmp", SearchOption.AllDirectories).Should().BeEmpty();
        _tool.Run(arguments).Succeeded();
    }

    [Fact]
    public void Play_opens_the_runs_own_lock_and_refuses_what_does_not_fit()
    {
        _tool.Run("explore", "lock", "--horizon", "11", "--seed", "7", "--out", "run").Succeeded();

        _tool.Run("play", "run", "lock", "--seed", "3").Succeeded().Output.Should().Contain("1.000");
        _tool.Run("play", "run", "lock", "--step", "12").Refused("--step is 12*");
        _tool.Run("play", "run", Tool.Model("tiny")).Refused("*cover.bin does not fit*horizon 4*");
        _tool.Run("play", "run", Tool.Model("lock-distractors")).Refused("*cover.bin does not fit*dimension 16*dimension 24*");
        File.WriteAllBytes(_tool.Folder["run/cover.bin"], File.ReadAllBytes(_tool.Folder["run/cover.bin"])[..500]);
        _tool.Run("play", "run", "lock").Refused("*cover.bin*cut short*");
    }

    [UnixFact]
    public void Names_stay_text_in_the_report_and_in_its_command()
    {
        File.Copy(Tool.Model("tiny"), _tool.Folder["<img src=x> it's $HOME.json"]);
        _tool.Run("explore", "<img src=x> it's $HOME.json", "--out", "run").Succeeded();

        File.ReadAllText(_tool.Folder["run/report.html"])
            .Should()
            .NotContain("<img")
            .And.Contain("<script", Exactly.Once())
            .And.Contain(@"oracles explore &#39;&lt;img src=x&gt; it&#39;\&#39;&#39;s $HOME.json&#39; --horizon 4");
    }

    [Fact]
    public void A_run_of_format_1_still_opens()
    {
        _tool.Restore("run-1");
        _tool
            .Run("explore", "lock", "--horizon", "3", "--episodes", "500", "--out", "run", "--resume")
            .Succeeded()
            .Output.Should()
            .Contain("episodes     420");
        _tool.Run("play", "run", "lock").Succeeded().Output.Should().Contain("1.000");
    }

    [Fact]
    public void An_unfinished_run_of_format_1_is_finished_within_its_budget()
    {
        _tool.Restore("unfinished-run-1");
        _tool
            .Run("explore", "lock", "--horizon", "6", "--episodes", "1200", "--algorithm", "pcr", "--out", "run", "--resume")
            .Succeeded();

        ((double)_tool.Summary("run")["gap"]).Should().BeLessThanOrEqualTo(0.05);
        ((long)_tool.Summary("run")["episodes"]).Should().BeLessThanOrEqualTo(1200);
    }

    public void Dispose() => _tool.Dispose();
}

public sealed class UnixFactAttribute : FactAttribute
{
    public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "needs a POSIX system" : null;
}
