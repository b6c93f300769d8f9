using System.Text.Json;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;
using Oracles.Exploration;
using Oracles.Numerics;
using Oracles.Onnx;
using Oracles.Planning;
using Oracles.Reductions;
using Oracles.Regression;
using Oracles.Simulation;
using Oracles.Storage;

namespace Oracles.Cli.Tests;

/// <summary>Exported models, run by ONNX Runtime, against the library's own policies.</summary>
public sealed class OnnxTests : IDisposable
{
    private const int Observations = 10_000;

    private readonly Tool _tool = new();

    private string Model => _tool.Folder["model.onnx"];

    [Theory]
    [InlineData("linear")]
    [InlineData("neural")]
    [InlineData("tabular")]
    [InlineData("linear, on glitches")]
    public void A_cover_and_a_reward_plan_act_as_in_the_library(string oracle)
    {
        VectorEmission emission = oracle switch
        {
            "tabular" => Emission.OneHot(3),
            "linear, on glitches" => new Glitches("Cauchy", 3, 0),
            _ => Emission.OneHot(3).WithDistractors(3).WithNoise(0.1),
        };
        BlockMdp<RealVector> mdp = CombinationLock.Create(4, 0, emission);
        Pce<RealVector> explorer = oracle switch
        {
            "tabular" => new(new TabularRegression<RealVector>()),
            "neural" => new(new NeuralRegression(3)),
            _ => new(new LinearDecoderRegression(3)),
        };
        ExplorationResult<RealVector> result = explorer.Explore(mdp, new() { States = 3, Episodes = 1500 }, new());
        RewardPlan<RealVector> plan = result.Planner.Plan(new());

        OnnxFile.Save(result.Cover, Model);
        ShouldActAs(result.Cover.Policies, mdp);
        OnnxFile.Save(plan, Model);
        ShouldActAs([plan.Policy], mdp);
    }

    [Theory]
    [InlineData("homer", "printed")]
    [InlineData("homer", "practical")]
    [InlineData("musik", "printed")]
    [InlineData("ppe", "printed")]
    public void So_do_the_other_explorers_covers_from_the_tool(string algorithm, string setting)
    {
        _tool
            .Run(
                "explore",
                "lock",
                "--horizon",
                "3",
                "--algorithm",
                algorithm,
                "--setting",
                setting,
                "--episodes",
                "2500",
                "--out",
                "run"
            )
            .Succeeded();
        PolicyCover<RealVector> cover = CoverFile.Load<RealVector>(_tool.Folder["run/cover.bin"]);

        OnnxFile.Save(cover, Model);

        ShouldActAs(cover.Policies, CombinationLock.Create(3, 0), areBlind: algorithm == "ppe");
    }

    [Theory]
    [InlineData("linear")]
    [InlineData("neural")]
    [InlineData("tabular")]
    [InlineData("printed")]
    public void So_does_a_cover_from_release_1(string kind)
    {
        PolicyCover<RealVector> cover = CoverFile.Load<RealVector>(Fixture(kind));
        OnnxFile.Save(cover, Model);

        using var session = new InferenceSession(Model);
        int dimension = session.InputMetadata["observations"].Dimensions[1];
        ShouldActAs(cover.Policies, CombinationLock.Create(cover.Horizon, 0, Emission.OneHot(dimension)));
    }

    [Fact]
    public void So_do_the_parts_that_only_hard_problems_give_rise_to()
    {
        const int Actions = 10;
        RandomStream random = new Seed(0).CreateStream();
        float[] Noise(int count) => [.. Enumerable.Range(0, count).Select(_ => (float)random.NextGaussian())];
        double[] WithTies(int count) => [.. Enumerable.Range(0, count).Select(_ => random.Next(4) / 3.0)];
        LinearDecoder Linear(int cells) => new(new(new FloatMatrix(cells, 3, Noise(cells * 3)), new float[cells]));

        var table = new TabularDecoder<RealVector>([new(0, 0, 1), new(1e-30f, 1, 0), new(-0f, 1, 0), new(1, 0, 1e-30f)]);
        var merged = new MergedDecoder<RealVector>(Linear(4), [1, 0, 2, 1]);
        var split = new SplitDecoder<RealVector>(merged, [Linear(2), new SingleCell<RealVector>(), Linear(3)]);
        var fitted = new CellPredictor<RealVector>(table, WithTies(5 * 3));
        var rewards = new LearnedRewards<RealVector>(
            new WidenedPredictor<RealVector>(fitted, [1, 4, 8], WithTies(Actions)),
            Offset: -1,
            Scale: 2
        );
        IPolicy<RealVector>[] policies =
        [
            new ClusterPolicy<RealVector>(
                Actions,
                [split, table],
                [
                    [0, 1, 2, 3, 4, 5],
                    [9, 8, 7, 6, 5],
                ]
            ),
            new RewardPolicy<RealVector>(Actions, [new(rewards, split, WithTies(6 * Actions))]),
        ];

        OnnxFile.Save(new PolicyCover<RealVector>([policies]), Model);

        ShouldActAs(policies, CombinationLock.Create(2, 0, Emission.OneHot(3)));
    }

    [NumpyFact]
    public void The_tool_exports_a_model_that_passes_the_checker_and_lists_each_steps_policies()
    {
        _tool.Run("explore", "deep-sea", "--horizon", "5", "--oracle", "tabular", "--out", "run").Succeeded();
        _tool.Run("export", "run", "--onnx", "model.onnx").Succeeded().Output.Should().Contain("steps 1 to 5, 2 actions");
        string[] kinds = ["linear", "neural", "printed"];
        Array.ForEach(kinds, kind => OnnxFile.Save(CoverFile.Load<RealVector>(Fixture(kind)), _tool.Folder[kind]));

        const string Check =
            "import onnx, sys\nfor path in sys.argv[1:]: onnx.checker.check_model(onnx.load(path), full_check=True)";
        Python.Run(Python.WithOnnx, ["-c", Check, Model, .. kinds.Select(kind => _tool.Folder[kind])]).Succeeded();

        PolicyCover<RealVector> cover = CoverFile.Load<RealVector>(_tool.Folder["run/cover.bin"]);
        using var session = new InferenceSession(Model);
        JsonSerializer
            .Deserialize<int[][]>(session.ModelMetadata.CustomMetadataMap["policies"])[4]
            .Select(number => cover.Policies[number])
            .Should()
            .HaveCount(4)
            .And.Equal(cover[5]);
    }

    [Fact]
    public void A_policy_or_a_step_that_does_not_exist_is_an_error_and_not_another_one()
    {
        PolicyCover<RealVector> cover = CoverFile.Load<RealVector>(Fixture("linear"));
        OnnxFile.Save(cover, Model);
        using var options = new SessionOptions { LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL };
        using var session = new InferenceSession(Model, options);
        RealVector[] one = [new float[session.InputMetadata["observations"].Dimensions[1]]];

        foreach ((int policy, int step) in new[] { (-1, 1), (cover.Policies.Count, 1), (1, 0) })
        {
            FluentActions.Invoking(() => Run(session, policy, step, one)).Should().Throw<OnnxRuntimeException>();
        }
    }

    [Fact]
    public void What_holds_code_is_refused_by_name_and_replaces_nothing()
    {
        BlockMdp<RealVector> mdp = CombinationLock.Create(3, 0, Emission.OneHot(3));
        IRewardPlanner<RealVector> planner = new Pce<RealVector>(new TabularRegression<RealVector>())
            .Explore(mdp, new() { Episodes = 200 }, new())
            .Planner;
        File.WriteAllText(Model, "kept");

        FluentActions
            .Invoking(() => OnnxFile.Save(planner.Plan((_, observation, _) => observation[0], new()), Model))
            .Should()
            .Throw<NotSupportedException>()
            .WithMessage("*reward function*");
        FluentActions
            .Invoking(() =>
                OnnxFile.Save(
                    new PolicyCover<RealVector>([
                        [Policy.From<RealVector>(2, (_, _) => 0)],
                    ]),
                    Model
                )
            )
            .Should()
            .Throw<NotSupportedException>()
            .WithMessage("*hold a Deterministic.");
        File.ReadAllText(Model).Should().Be("kept");
    }

    [Theory]
    [InlineData("wrapped", "model.onnx", "*cover.bin: Only policies from the linear, neural and tabular oracles*")]
    [InlineData("linear", "run/cover.bin", "*would replace a file of a run*")]
    [InlineData("linear", "absent/model.onnx", "--onnx must be a file in a folder that exists*")]
    public void The_tool_refuses_with_the_cause(string kind, string file, string message)
    {
        Directory.CreateDirectory(_tool.Folder["run"]);
        File.Copy(Fixture(kind), _tool.Folder["run/cover.bin"]);

        _tool.Run("export", "run", "--onnx", file).Refused(message);

        Directory.GetFiles(_tool.Folder.Path, "*", SearchOption.AllDirectories).Should().ContainSingle();
    }

    public void Dispose() => _tool.Dispose();

    private static string Fixture(string kind) =>
        Path.Combine(Tool.Repository, "tests", "Oracles.Tests", "Fixtures", $"cover-1-{kind}.bin");

    private static float[] Run(InferenceSession session, long policy, long step, RealVector[] observations)
    {
        float[] values = [.. observations.SelectMany(observation => observation.Span.ToArray())];
        using var results = session.Run([
            NamedOnnxValue.CreateFromTensor("policy", new DenseTensor<long>(new[] { policy }, [])),
            NamedOnnxValue.CreateFromTensor("step", new DenseTensor<long>(new[] { step }, [])),
            NamedOnnxValue.CreateFromTensor(
                "observations",
                new DenseTensor<float>(values, [observations.Length, observations[0].Length])
            ),
        ]);
        return [.. results[0].AsEnumerable<float>()];
    }

    // Half as the environment emits them, and half blurred, to fall near boundaries and outside any table.
    private static RealVector[] Sample(BlockMdp<RealVector> mdp)
    {
        RandomStream random = new Seed(1).CreateStream();
        RealVector Draw(int index)
        {
            IEpisode<RealVector> episode = mdp.Start(random);
            for (int step = random.Next(mdp.Horizon); step > 0; step--)
            {
                episode.Step(random.Next(mdp.ActionCount));
            }

            float[] values = episode.Observation.Span.ToArray();
            random.AddGaussian(values, index % 2);
            return values;
        }

        return [.. Enumerable.Range(0, Observations).Select(Draw)];
    }

    private void ShouldActAs(IReadOnlyList<IPolicy<RealVector>> policies, BlockMdp<RealVector> mdp, bool areBlind = false)
    {
        using var options = new SessionOptions { IntraOpNumThreads = 1 };
        using var session = new InferenceSession(Model, options);
        RealVector[] observations = Sample(mdp);
        double[] expected = new double[Observations * policies[0].ActionCount];
        bool hasChoices = false;
        foreach ((int number, IPolicy<RealVector> policy) in policies.Index())
        {
            for (int step = 1; step <= mdp.Horizon + 1; step++)
            {
                policy.GetProbabilities(step, observations, expected);
                Run(session, number, step, observations)
                    .AsSpan()
                    .CommonPrefixLength(Array.ConvertAll(expected, probability => (float)probability))
                    .Should()
                    .Be(expected.Length, $"policy {number} must agree at step {step}");
                hasChoices =
                    hasChoices || expected.Chunk(policy.ActionCount).DistinctBy(row => Array.IndexOf(row, 1)).Skip(1).Any();
            }
        }

        hasChoices.Should().Be(!areBlind, "policies that ignore the observation show nothing of the decoders");
    }
}
