using Oracles.Numerics;
using static System.FormattableString;

namespace Oracles.Sampling;

/// <summary>Episodes to draw: π ∘_h a ∘_{h+1} π′ in the paper's notation, kept from step h on.</summary>
/// <param name="RollIns">Each episode's policy before <paramref name="Step"/>.</param>
/// <param name="Step">h, the first step that is kept.</param>
/// <param name="LastStep">The step at which the episodes stop.</param>
internal sealed record Draw<T>(IPolicy<T>[] RollIns, int Step, int LastStep)
{
    /// <summary>Each episode's action at <see cref="Step"/>; null leaves it to <see cref="RollOut"/>.</summary>
    public int[]? Actions { get; init; }

    /// <summary>The policy from <see cref="Step"/> on; null is the uniform policy.</summary>
    public IPolicy<T>? RollOut { get; init; }
}

/// <summary>An environment whose batches may run on several threads, although its single episodes and resets may not.</summary>
internal interface IParallelBatches
{
    /// <summary>The batches that can run at once, from 1 to <paramref name="most"/>. It is asked before each draw.</summary>
    int BatchesAtOnce(int most);
}

/// <summary>The cap on episodes would be passed. The outer loop catches it and returns what it has.</summary>
internal sealed class OutOfEpisodesException : Exception;

/// <summary>
/// The algorithms' only door to an environment: it counts, caps, checks, copies and records all that comes through.
/// </summary>
internal sealed class Sampler<T>
{
    // Each step of a batch in Python costs as much as some twenty steps of FrozenLake, so long runs take larger batches. A draw
    // is about a quarter of the episodes so far, which leaves it 16 batches to share out.
    private const int LeastInterleaved = 128;
    private const int MostInterleaved = 256;
    private const int EpisodesForEachInterleaved = 64;
    private const int MostInterleavedValues = 1 << 16;

    private readonly long _cap;
    private readonly Checkpoint? _checkpoint;
    private readonly IParallelBatches? _parallel;
    private int _dimension = -1;
    private bool _isOwnRecord;

    public Sampler(IEpisodicEnvironment<T> environment, long? cap = null, Checkpoint? checkpoint = null)
    {
        Environment = environment.Checked();
        _cap = cap ?? long.MaxValue;
        _checkpoint = checkpoint;
        _parallel = environment as IParallelBatches;
        Horizon = Guard.AtLeast(environment.Horizon, 1);
        ActionCount = Guard.AtLeast(environment.ActionCount, 1);
        Uniform = Policy.Uniform<T>(ActionCount);
    }

    public IEpisodicEnvironment<T> Environment { get; }

    public int Horizon { get; }

    public int ActionCount { get; }

    public IPolicy<T> Uniform { get; }

    public ExplorationCost Cost { get; private set; }

    /// <summary>The length of the observations so far; −1 if they are not vectors.</summary>
    public int Dimension => _dimension;

    /// <summary>The environment's own warnings so far, which every explorer passes on.</summary>
    public IReadOnlyList<ExplorationWarning> Warnings => IWarningEnvironment.Of(Environment);

    public long Remaining => _cap - Cost.Queries;

    /// <summary>
    /// The episodes that advance together; never set by the number of threads. Small batches share out evenly and stay in the
    /// cache; large ones save calls to another process.
    /// </summary>
    public int BatchSize
    {
        get
        {
            long grown = Math.Min(Cost.Episodes / EpisodesForEachInterleaved, MostInterleavedValues / Math.Max(1, _dimension));
            return Environment.Concurrency == EpisodeConcurrency.Interleaved
                ? (int)Math.Clamp(grown, LeastInterleaved, MostInterleaved)
                : FixedBatchSize;
        }
    }

    // The printed setting's checkpoints are replayed, so the batches of its draws never change.
    private int FixedBatchSize =>
        Environment.Concurrency switch
        {
            EpisodeConcurrency.Parallel => 32,
            EpisodeConcurrency.Interleaved => LeastInterleaved,
            _ => 1,
        };

    /// <summary>The context with no more threads than the environment allows for batches.</summary>
    public OracleContext Threads(OracleContext context) => Threads(context, _parallel);

    /// <summary>A sampler with the same checks and its own count, for draws that are charged later.</summary>
    public Sampler<T> Apart() => new(Environment) { _dimension = _dimension };

    public void Charge(ExplorationCost cost) =>
        Cost = cost.Queries > Remaining ? throw new OutOfEpisodesException() : Cost.Plus(cost);

    public Trajectories<T> Play(Draw<T> draw, OracleContext context)
    {
        int count = draw.RollIns.Length;
        List<int[]> batches = Batches(draw.RollIns);
        return Run(
            new(count, 0, (long)count * (draw.LastStep - 1)),
            draw.LastStep - draw.Step,
            batches,
            context,
            (episodes, random, result) =>
            {
                using IEpisodeBatch<T> batch = Environment.StartBatch(episodes.Length, random.NextSeed().CreateStream());
                int[] actions = new int[episodes.Length];
                for (int step = 1; ; step++)
                {
                    ReadOnlySpan<T> observations = batch.Observations;
                    Check(observations, episodes.Length, step);
                    int kept = step - draw.Step;
                    if (kept >= 0)
                    {
                        Keep(observations, episodes, result.Observations[kept]);
                    }

                    if (step == draw.LastStep)
                    {
                        return;
                    }

                    context.CancellationToken.ThrowIfCancellationRequested();
                    if (step == draw.Step && draw.Actions is int[] given)
                    {
                        actions = Array.ConvertAll(episodes, episode => given[episode]);
                    }
                    else
                    {
                        Act(
                            step < draw.Step ? draw.RollIns[episodes[0]] : draw.RollOut ?? Uniform,
                            step,
                            observations,
                            actions,
                            random
                        );
                    }

                    batch.Step(actions);
                    for (int index = 0; index < episodes.Length && kept >= 0; index++)
                    {
                        result.Actions[kept][episodes[index]] = actions[index];
                        result.Rewards[kept][episodes[index]] = CheckReward(batch.Rewards[index], step);
                    }
                }
            },
            _parallel
        );
    }

    /// <summary>Charges for a draw, then replays it from the checkpoint or plays its batches.</summary>
    public Trajectories<T> Run(
        ExplorationCost cost,
        int transitions,
        List<int[]> batches,
        OracleContext context,
        Action<int[], RandomStream, Trajectories<T>> play,
        IParallelBatches? parallel = null
    )
    {
        Charge(cost);
        long fingerprint = batches
            .Aggregate(context.Seed.Split("steps", Cost.Steps).Split("transitions", transitions), (seed, batch) =>
                seed.Split("batch", batch.Length)
            )
            .Value;
        if (Recorded(fingerprint) is { } recorded)
        {
            Check(recorded.Observations[0], recorded.Count, step: 1);
            return recorded;
        }

        var result = Trajectories<T>.Empty((int)cost.Queries, transitions);
        Workers.For(batches.Count, Threads(context, parallel), index =>
            play(batches[index], context.Seed.Split("batch", index).CreateStream(), result)
        );
        _checkpoint?.Record(fingerprint, result);
        return result;
    }

    /// <summary>Episode numbers in batches that each have one roll-in policy.</summary>
    public List<int[]> Batches(IPolicy<T>[] rollIns) =>
        [
            .. Enumerable
                .Range(0, rollIns.Length)
                .GroupBy(episode => rollIns[episode])
                .SelectMany(episodes => episodes.Chunk(FixedBatchSize)),
        ];

    public void Act(IPolicy<T> policy, int step, ReadOnlySpan<T> observations, Span<int> actions, RandomStream random)
    {
        policy.Act(step, observations, actions, random);
        foreach (int action in actions)
        {
            if ((uint)action >= (uint)ActionCount)
            {
                throw new ContractViolationException(
                    $"At step {step} a policy chose action {action}, but actions run from 0 to {ActionCount - 1}."
                );
            }
        }
    }

    public void Check(ReadOnlySpan<T> observations, int expected, int step)
    {
        if (observations.Length != expected)
        {
            throw new ContractViolationException(
                $"At step {step} a batch of {expected} episodes gave {observations.Length} observations."
            );
        }

        foreach (T observation in observations)
        {
            if (Observation.FindFault(observation, ref _dimension) is string fault)
            {
                throw new ContractViolationException($"The environment's observation at step {step} {fault}.");
            }
        }
    }

    public static double CheckReward(double reward, int step) =>
        double.IsFinite(reward)
            ? reward
            : throw new ContractViolationException(Invariant($"The environment's reward at step {step} is {reward}."));

    private OracleContext Threads(OracleContext context, IParallelBatches? parallel) =>
        Environment.Concurrency == EpisodeConcurrency.Parallel
            ? context
            : context with
            {
                Threads = parallel?.BatchesAtOnce(context.Threads) ?? 1,
            };

    // A record of this run parts from it where a fit now comes out otherwise, as with another release or processor. The draws
    // that it then holds for nothing are counted as spent.
    private Trajectories<T>? Recorded(long fingerprint)
    {
        while (_checkpoint?.Replay<T>() is (long found, Trajectories<T> draw))
        {
            if (found == fingerprint)
            {
                _isOwnRecord = true;
                return draw;
            }

            Charge(_isOwnRecord ? new(draw.Count, 0, 0) : throw _checkpoint.Refusal("it is from another run"));
        }

        return null;
    }

    private static void Keep(ReadOnlySpan<T> observations, int[] episodes, T[] kept)
    {
        using var copies = new Scratch<T>(episodes.Length);
        Observation.Copy(observations, copies.Span);
        for (int index = 0; index < episodes.Length; index++)
        {
            kept[episodes[index]] = copies.Span[index];
        }
    }
}
