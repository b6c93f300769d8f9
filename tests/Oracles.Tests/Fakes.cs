using System.Text.Json;
using Microsoft.Extensions.Logging;
using Oracles.Evaluation;
using Oracles.Exploration;
using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests;

internal static class Cases
{
    /// <summary>The observation is the state.</summary>
    public static IEmission<int> Visible { get; } = Emission.From((_, state, _) => state);

    public static VectorEmission Noisy { get; } = Emission.OneHot(8).WithNoise(0.1).WithRotation(0);

    public static string PathOf(string name) => Path.Combine(AppContext.BaseDirectory, "models", name + ".json");

    public static BlockMdp<RealVector> Load(string name) => ModelFile.Load(PathOf(name));

    public static double[][] Best(string name) =>
        JsonSerializer.Deserialize<Dictionary<string, double[][]>>(
            File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Fixtures", "best.json"))
        )[name];

    public static ExplorationResult<RealVector> Explore(
        BlockMdp<RealVector> mdp,
        long? episodes,
        long seed = 0,
        bool resets = false,
        int? states = null
    )
    {
        var request = new ExplorationRequest { States = states ?? mdp.Model.StateCount, Episodes = episodes };
        var oracle = new LinearDecoderRegression(request.States);
        IResetRewardFreeRL<RealVector> explorer = resets ? new Pcr<RealVector>(oracle) : new Pce<RealVector>(oracle);

        // The runner already keeps every core busy, and the result is the same on any number of threads.
        return explorer.Explore(mdp, request, new() { Seed = seed, Threads = 1 });
    }

    public static double Gap<T>(this ExplorationResult<T> result, BlockMdp<T> mdp) => CoverEvaluation.Of(result.Cover, mdp).Gap;

    /// <summary>Five standard errors of a frequency: a sound test misses once in two million.</summary>
    public static double Tolerance(int samples) => 5 * Math.Sqrt(0.25 / samples);

    public static int After<T>(
        this IEpisodicEnvironment<T> environment,
        RandomStream random,
        Func<T, int> read,
        params int[] actions
    )
    {
        IEpisode<T> episode = environment.Start(random);
        Array.ForEach(actions, episode.Step);
        return read(episode.Observation);
    }
}

/// <summary>A user's oracle: it has nothing but Fit.</summary>
internal sealed class PairOracle<T>(Func<TwoContextData<T>, OracleContext, IPairPredictor<T>> fit) : ITwoContextRegression<T>
{
    public IPairPredictor<T> Fit(TwoContextData<T> data, OracleContext context) => fit(data, context);
}

internal sealed class SingleOracle<T>(Func<OneContextData<T>, OracleContext, IPredictor<T>> fit) : IOneContextRegression<T>
{
    public IPredictor<T> Fit(OneContextData<T> data, OracleContext context) => fit(data, context);
}

internal sealed class Explorer<T>(
    Func<IEpisodicEnvironment<T>, ExplorationRequest, OracleContext, IEnumerable<IPolicy<T>>> explore
) : IRewardFreeRL<T>
{
    public ExplorationResult<T> Explore(IEpisodicEnvironment<T> environment, ExplorationRequest request, OracleContext context)
    {
        IPolicy<T>[] policies = [.. explore(environment, request, context)];
        return new(new(Enumerable.Repeat(policies, environment.Horizon)), default);
    }
}

/// <summary>An environment from a function of the step, the last action and the stream.</summary>
internal sealed class Scripted<T>(int horizon, int actions, Func<int, int, RandomStream, T> observe) : IEpisodicEnvironment<T>
{
    public int Horizon => horizon;

    public int ActionCount => actions;

    public EpisodeConcurrency Concurrency { get; init; }

    public IEpisode<T> Start(RandomStream random) => new Episode(observe, random);

    private sealed class Episode(Func<int, int, RandomStream, T> observe, RandomStream random) : IEpisode<T>
    {
        private int _step = 1;

        public T Observation { get; private set; } = observe(1, 0, random);

        public void Step(int action) => Observation = observe(++_step, action, random);
    }
}

internal sealed class Listener(Action<ExplorationProgress> hear) : IProgress<ExplorationProgress>
{
    public void Report(ExplorationProgress value) => hear(value);
}

internal sealed class WarningLog : ILogger
{
    public List<string> Warnings { get; } = [];

    public IDisposable BeginScope<TState>(TState state) => null;

    public bool IsEnabled(LogLevel logLevel) => logLevel == LogLevel.Warning;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception exception,
        Func<TState, Exception, string> formatter
    ) => Warnings.Add(formatter(state, exception));
}
