namespace Oracles.Cli.Tests;

/// <summary>The environments of habits.py, from the command line, under both algorithms.</summary>
public abstract class HabitTests(string algorithm) : IDisposable
{
    private readonly Tool _tool = new();

    [PythonTheory]
    [InlineData("set_after_construction", "one at a time, since a copy differs at env.code*")]
    [InlineData("Adapter", "one at a time, since a copy differs at env.simulator.code*")]
    [InlineData("KeepsLambda", "one at a time, since env.observe in a copy still refers to the first instance*")]
    [InlineData("Sticks", "side by side*")]
    [InlineData("Masked", "side by side*")]
    [InlineData("Switches", "side by side*")]
    [InlineData("Mission", "side by side*")]
    [InlineData("OldGym", "side by side*")]
    [InlineData("DmEnv", "side by side*")]
    [InlineData("NeedsArgument", "side by side*", "--env-arg", "code=[2,0,1,2]")]
    public void Some_policy_earns_1(string name, string method, params string[] more)
    {
        Explore(name, "run", more).Succeeded().Output.Should().Match($"*episodes {method}");

        _tool.Summary("run")["warnings"].AsArray().Should().BeEmpty();
        _tool.Run("play", "run", $"gym:habits:{name}", "--episodes", "5").Succeeded().Returns().Max().Should().Be(1);
    }

    [PythonFact]
    public void A_time_limit_under_the_horizon_is_named()
    {
        Explore("CutShort", "run").Succeeded().Output.Should().Match("*warning: *time limit*after 2 steps*");

        _tool.Summary("run")["warningDetails"].AsArray().Select(each => (string)each["kind"]).Should().Equal("timeLimit");
        _tool.Summary("run")["gapBound"].GetValue<double>().Should().Be(1);
    }

    [PythonFact]
    public void One_seed_gives_one_cover_though_reset_seeds_nothing()
    {
        byte[] Cover(string folder)
        {
            Explore("OwnGenerator", folder).Succeeded();
            return [.. File.ReadAllBytes(_tool.Folder[$"{folder}/cover.bin"]), .. Figures(folder)];
        }

        // The bound rests on every count, so it tells apart runs whose policies agree.
        byte[] Figures(string folder) => BitConverter.GetBytes(_tool.Summary(folder)["gapBound"].GetValue<double>());

        Cover("first").Should().Equal(Cover("second"));
    }

    [PythonTheory]
    [InlineData("OutsideItsSpace", "*the observation 0.*3* is outside its space*")]
    [InlineData("TwoRewards", "*the reward [0.0, -1.0] is not one number*")]
    public void What_would_be_lost_is_refused_by_name(string name, string message) => Explore(name, "run").Refused(message);

    public void Dispose()
    {
        _tool.Dispose();
        GC.SuppressFinalize(this);
    }

    private Outcome Explore(string name, string folder, params string[] more) =>
        _tool.Run([
            .. $"explore gym:habits:{name} --horizon 5 --states 6 --episodes 3000 --algorithm {algorithm} --out {folder}".Split(),
            .. more,
        ]);
}

public sealed class PceHabitTests() : HabitTests("pce");

public sealed class PcrHabitTests() : HabitTests("pcr");
