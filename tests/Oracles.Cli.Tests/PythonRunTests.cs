using System.Text.Json.Nodes;
using Oracles.Gymnasium;
using Oracles.Storage;

namespace Oracles.Cli.Tests;

/// <summary>Python environments from the command line: names, arguments, counts, judging, and runs from release 1.0.</summary>
public sealed class PythonRunTests : IDisposable
{
    private readonly Tool _tool = new();

    [PythonFact]
    public void Arguments_reach_Python_as_data_and_are_kept_with_the_run()
    {
        const string Code = "'); open('ran', 'w') #$(touch ran)";
        string[] pairs = ["flag=false", "rate=1.0", "size=8x8", "quoted=\"3\"", "list=[1, null]", "sum=a=b", $"name={Code}"];
        string[] command = ["explore", "gym:kinds:records_arguments", "--horizon", "2", "--out", "run"];
        var expected = JsonNode.Parse(
            $$"""
            {"flag": ["bool", false], "rate": ["float", 1.0], "size": ["str", "8x8"], "quoted": ["str", "3"],
             "list": ["list", [1, null]], "sum": ["str", "a=b"], "name": ["str", "{{Code}}"]}
            """
        );
        bool Arrived() => JsonNode.DeepEquals(JsonNode.Parse(File.ReadAllText(_tool.Folder["arguments.json"])), expected);

        _tool.Run([.. command, .. pairs.SelectMany(pair => new[] { "--env-arg", pair })]).Succeeded();
        Arrived().Should().BeTrue();
        File.ReadAllText(_tool.Folder["run/report.html"])
            .Should()
            .Contain("--env-arg flag=false --env-arg &#39;list=[1,null]&#39;");

        expected["rate"] = new JsonArray("int", 2);
        _tool.Run("play", "run", command[1], "--episodes", "1", "--env-arg", "rate=2").Succeeded();
        Arrived().Should().BeTrue();
        _tool.Run([.. command, "--resume", "--env-arg", "flag=true"]).Refused("*--env-arg was flag=false *is now flag=true.");
        File.Exists(_tool.Folder["ran"]).Should().BeFalse();
    }

    [PythonTheory]
    [InlineData("gym:habits:NeedsArgument --env-arg cod=1", "*unexpected keyword argument 'cod'*")]
    [InlineData("gym:habits:NeedsArgument", "*missing 1 required*'code'*")]
    [InlineData("gym:habits:Chain --env-arg code", "--env-arg must be KEY=VALUE, but is \"code\".")]
    [InlineData("gym:habits:Chain --env-arg =1", "--env-arg has the key \"\"*")]
    [InlineData("gym:habits:Chain --env-arg a=1 --env-arg a=2", "--env-arg has the key \"a\" twice.")]
    [InlineData("gym:habits:Chain --env-arg slippery=False", "*write slippery=false*")]
    [InlineData("gym:habits:Chain --env-arg a=\"\\ud800\"", "--env-arg has a value that is not valid Unicode.")]
    [InlineData("lock --env-arg a=1", "--env-arg is for gym: environments*")]
    [InlineData("gym:kinds:NoOpenAction", "*mask [False, False, False] has no open action*")]
    [InlineData("gym:kinds:Tells --hidden-state rom", "*'rom' is neither a key of info, which has ['room'], nor an attribute*")]
    [InlineData("gym:kinds:Tells --hidden-state draw", "*must be made of numbers and text.")]
    [InlineData("gym:absent.py:Chain", "*there is no file *absent.py.")]
    public void Bad_input_gets_one_message_and_leaves_no_files(string arguments, string message)
    {
        _tool.Run(["explore", .. arguments.Split(), "--horizon", "5"]).Refused(message);
        Directory.GetFiles(_tool.Folder.Path, "*", SearchOption.AllDirectories).Should().BeEmpty();
    }

    [PythonFact]
    public void A_module_registers_its_id_and_a_sweep_finds_a_file_beside_it()
    {
        _tool.Folder.Write("gymnasium.py", "ids = {}\ndef make(id, disable_env_checker, **given): return ids[id](**given)\n");
        _tool.Folder.Write("suite.py", "import gymnasium, habits\ngymnasium.ids['Suite/Code-v0'] = habits.NeedsArgument\n");
        Directory.CreateDirectory(_tool.Folder["my files"]);
        _tool.Folder.Write("my files/neighbour.py", "from habits import NeedsArgument\n");
        _tool.Folder.Write("my files/own env.py", "from neighbour import NeedsArgument\n");
        _tool.Folder.Write(
            "my files/sweep.json",
            """
            {"environments": [
              {"env": "gym:suite:Suite/Code-v0", "horizon": 3, "envArgs": {"code": [0, 0,]}, "hiddenState": "cell"},
              {"env": "gym:own env.py:NeedsArgument", "horizon": 3, "envArgs": {"code": [0, 0]}, "hiddenState": "cell"},
              {"env": "gym:own env.py:NeedsArgument", "horizon": 3, "envArgs": {"code": [9, 9]}, "hiddenState": "cell"}
            ]}
            """
        );

        _tool.Run("sweep", "my files/sweep.json", "--out", "out").Succeeded();

        // With no right action there is only the dead cell.
        File.ReadLines(_tool.Folder["out/results.csv"])
            .Select(row => row.Split(',')[^1])
            .Should()
            .Equal("statesReached", "2", "2", "1");
    }

    [PythonFact]
    public void Every_episode_is_counted_and_the_checks_fit_under_the_cap()
    {
        _tool.Run("explore", "gym:kinds:Counted", "--horizon", "5", "--episodes", "400", "--out", "run").Succeeded();

        ILookup<string, string> calls = File.ReadLines(_tool.Folder["calls.txt"]).ToLookup(line => line.Split()[0]);
        JsonNode summary = _tool.Summary("run");
        ((int)summary["episodes"], (int)summary["steps"]).Should().Be((calls["reset"].Count(), calls["step"].Count()));
        calls["reset"].Should().HaveCountLessThanOrEqualTo(400);
        ((int)summary["checkEpisodes"]).Should().BeGreaterThan(16);
    }

    [PythonFact]
    public void Copies_that_go_wrong_only_deep_in_an_episode_are_dropped_with_all_that_they_drew()
    {
        Outcome outcome = _tool.Run("explore gym:kinds:SharesLate --horizon 9 --episodes 2500 --out run".Split()).Succeeded();

        outcome.Output.Should().Contain("one at a time").And.Contain("warnings     none");
        outcome.Errors.Should().Contain("start again without copies");
        ((long)_tool.Summary("run")["episodes"]).Should().BeLessThanOrEqualTo(2500);
        _tool.Run("play", "run", "gym:kinds:SharesLate", "--episodes", "5").Returns().Max().Should().Be(1);
    }

    [PythonFact]
    public void Hidden_states_judge_the_cover_and_do_not_change_it()
    {
        string[] command = ["explore", "gym:kinds:Tells", "--horizon", "4", "--episodes", "1500", "--resume", "--out"];
        _tool.Run([.. command, "blind"]).Succeeded();
        string table = _tool.Run([.. command, "run", "--hidden-state", "room"]).Succeeded().Output;

        JsonNode judged = _tool.Summary("run")["hiddenStates"];
        judged["steps"][3].AsArray().Select(state => (string)state["state"]).Should().Equal("(<b>, 3)", "(<b>, 5)");
        judged["steps"][0][0]["state"].GetValue<string>().Should().Be("start");

        // Three steps succeed with 0.8³; 0.08 is five standard errors of 1,000 episodes.
        ((int)judged["episodesPerPolicy"][3]).Should().Be(1000);
        ((double)judged["steps"][3][0]["frequency"]).Should().BeApproximately(0.512, 0.08);
        ((double)judged["steps"][3][1]["frequency"]).Should().Be(1);
        ((long)_tool.Summary("run")["episodes"]).Should().Be((long)_tool.Summary("blind")["episodes"]);
        File.ReadAllBytes(_tool.Folder["run/cover.bin"]).Should().Equal(File.ReadAllBytes(_tool.Folder["blind/cover.bin"]));

        table.Should().Contain("1 2 2 2 seen, step by step").And.Contain("(<b>, 5): 1.00");
        File.ReadAllText(_tool.Folder["run/report.html"]).Should().Contain("(&lt;b&gt;, 1): 0.").And.NotContain("<b>");
        _tool.Run([.. command, "run", "--hidden-state", "room"]).Output.Should().Be(table);
        _tool.Run([.. command, "blind", "--hidden-state", "room"]).Refused("*not judged by --hidden-state room*");
    }

    [PythonFact]
    public void A_cover_from_release_1_plays_as_it_did_with_no_mark_of_an_end_and_no_mask()
    {
        _tool.Restore("gym-run-1");

        // What that release printed. With the mask, no policy could stay at 1.
        _tool.Run("play", "run", "gym:envs:Waits").Succeeded().Output.Should().Match("*1.000*3:1.000*2:1.000*1:1.000*");

        using var environment = new GymnasiumEnvironment("envs:Waits", 4, new() { WorkingDirectory = Tool.Environments });
        IPolicy<RealVector> policy = CoverFile.Load<RealVector>(_tool.Folder["run/cover.bin"])[4][2];
        RandomStream random = new Seed(0).CreateStream();
        IEpisode<RealVector> episode = environment.Start(random);
        Array.ForEach([1, 2, 3], step => episode.Step(policy.Act(step, episode.Observation, random)));
        episode.Observation.Should().Be(new RealVector(0, 1, 0, 0));
    }

    [PythonFact]
    public void An_unfinished_run_from_release_1_is_finished_within_its_budget()
    {
        _tool.Restore("unfinished-gym-run-1");
        _tool.Run("explore gym:envs:Chain --horizon 6 --states 4 --episodes 1500 --out run --resume".Split()).Succeeded();

        ((long)_tool.Summary("run")["episodes"]).Should().BeLessThanOrEqualTo(1500);

        // Three of five moves succeed with probability 0.942; 0.04 is five standard errors.
        _tool.Run("play", "run", "gym:envs:Chain", "--episodes", "1000").Returns().Max().Should().BeApproximately(0.942, 0.04);
    }

    [Fact]
    public void A_sweep_from_release_1_finds_its_runs_done()
    {
        _tool.Restore("gym-sweep-1");
        _tool.Run("sweep", "run/sweep.json", "--out", "run").Succeeded().Errors.Should().StartWith("1 runs, 0 to do");
    }

    public void Dispose() => _tool.Dispose();
}
