using Microsoft.Extensions.Logging;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>
/// MusIK (Mhammedi et al. 2023), a baseline: from an observation and a later one it predicts the action and the policy between
/// them, and acts as that prediction says. It needs a bound on the states, and never vouches for its cover.
/// </summary>
/// <typeparam name="T">The observation type.</typeparam>
/// <param name="oracle">The oracle.</param>
/// <param name="setting">Null takes the sizes from the request.</param>
/// <param name="logger">Hears of each step and warning.</param>
public sealed class Musik<T>(ITwoContextRegression<T> oracle, BaselineSetting? setting = null, ILogger? logger = null)
    : IRewardFreeRL<T>
{
    // Episodes for each state, action and partial policy in one regression: twice what the lock of horizon 10 needs.
    private const int NeededPerTriple = 12;

    // The weight of the partial policies that are not followed: enough to break a tie between actions, and no more.
    private const double TieBreak = 1e-6;

    private readonly ITwoContextRegression<T> _oracle = Guard.NotNull(oracle);
    private readonly BaselineSetting _setting = setting ?? new();

    /// <inheritdoc/>
    public ExplorationResult<T> Explore(IEpisodicEnvironment<T> environment, ExplorationRequest request, OracleContext context)
    {
        ArgumentNullException.ThrowIfNull(context);
        var run = new BaselineRun<T>(environment, _setting, request, logger);
        return run.Run(
            (covers, samples, composes) =>
                composes
                    ? Compose(run, covers, samples, context.Split("step", covers.Horizon))
                    : Ikdp(run, covers, samples, context.Split("step", covers.Horizon)),
            costAt: step => step,
            NeededPerTriple * run.States
        );
    }

    // Inverse kinematics for dynamic programming: partial policies from step t to step h, for t from h − 1 down to 1.
    private GreedyPolicy<T>[] Ikdp(BaselineRun<T> run, PolicyCover<T> covers, int samples, OracleContext context)
    {
        int actions = run.Sampler.ActionCount;
        GreedyPolicy<T>[] partial = [new(actions, new GreedyRule<T>[covers.Horizon])];
        for (int step = covers.Horizon; step >= 1; step--)
        {
            // Unif(Ψ_t), a uniform action, then partial policy j. Departure: the j have equal shares.
            OracleContext call = context.Split("from", step);
            Sample[] Play(GreedyPolicy<T> rollOut, int index)
            {
                OracleContext own = call.Split("roll-out", index);
                IPolicy<T>[] rollIns = RollIn.Mixture(covers[step], [], Math.Max(1, samples / partial.Length), own.Seed);
                return Draw(run, new(rollIns, step, covers.Horizon + 1) { RollOut = rollOut }, index, own);
            }

            // Departure: the paper picks j anew for each x_t, so its policies have memory. Ours are Markov, with one j for each
            // target. That loses nothing where one partial policy is the best for it from every state.
            GreedyPolicy<T> Prepend(IJointPredictor<T> inverse, int index)
            {
                GreedyRule<T>[] rules = [.. partial[index].Rules];
                rules[step - 1] = new(inverse, [.. partial.Select((_, other) => other == index ? 1 : TieBreak)]);
                return new(actions, rules);
            }

            partial = Fit(run, [.. partial.SelectMany(Play)], partial.Length, Prepend, call);
        }

        return partial;
    }

    // The authors' variant for their experiments: j is the roll-in, and one regression gives the last action.
    private GreedyPolicy<T>[] Compose(BaselineRun<T> run, PolicyCover<T> covers, int samples, OracleContext context)
    {
        int step = covers.Horizon;
        GreedyPolicy<T>[] rollIns = [.. covers[step].Cast<GreedyPolicy<T>>()];
        Sample[] Play(IPolicy<T> rollIn, int index) =>
            Draw(
                run,
                new([.. Enumerable.Repeat(rollIn, Math.Max(1, samples / rollIns.Length))], step, step + 1),
                index,
                context.Split("roll-in", index)
            );

        GreedyPolicy<T> Append(IJointPredictor<T> inverse, int index) =>
            new(run.Sampler.ActionCount, [.. rollIns[index].Rules, new(inverse, Array.ConvertAll(rollIns, _ => 1.0))]);

        return Fit(run, [.. rollIns.SelectMany(Play)], rollIns.Length, Append, context);
    }

    private static Sample[] Draw(BaselineRun<T> run, Draw<T> draw, int index, OracleContext context)
    {
        RandomStream random = context.Seed.Split("actions").CreateStream();
        int[] actions = Array.ConvertAll(draw.RollIns, _ => random.Next(run.Sampler.ActionCount));
        T[][] seen = run.Sampler.Play(draw with { Actions = actions }, context).Observations;
        return [.. actions.Select((action, episode) => new Sample(seen[0][episode], action, index, seen[^1][episode]))];
    }

    // Fits f̂((a, j) | x_t, x_h), then a policy for each cell i of φ̂, from f̂(· | x_t, i) and the j that most often led there.
    private GreedyPolicy<T>[] Fit(
        BaselineRun<T> run,
        Sample[] samples,
        int indices,
        Func<IJointPredictor<T>, int, GreedyPolicy<T>> policyFrom,
        OracleContext context
    )
    {
        context.Seed.Split("order").CreateStream().Shuffle(samples);
        T[] first = Array.ConvertAll(samples, sample => sample.First);
        T[] last = Array.ConvertAll(samples, sample => sample.Last);

        // Departure: a regression on each pair's indicator, where the paper maximises the likelihood of a classifier.
        TwoContextData<T> Indicator(int pair) =>
            new(first, last, Array.ConvertAll(samples, sample => (sample.Action * indices) + sample.Index == pair ? 1.0 : 0));
        TwoContextData<T>[] datasets = [.. Enumerable.Range(0, run.Sampler.ActionCount * indices).Select(Indicator)];
        IJointPairPredictor<T> inverse = Guard.Fitted(_oracle.FitJointly(datasets, context.Split("fit")));

        // Departure: one of a cell's observations stands for the index i.
        int[] cells = run.Decoder(inverse, first, last, context.Seed.Split("decoder")).Decode(last);
        GreedyPolicy<T> Reaching(int cell, IEnumerable<Sample> members) =>
            policyFrom(
                JointFit.CheckOutputs(inverse.FixSecond(members.First().Last), datasets.Length),
                members.CountBy(sample => sample.Index).MaxBy(count => count.Value).Key
            );
        return [.. cells.Zip(samples).GroupBy(each => each.First, each => each.Second, Reaching)];
    }

    private readonly record struct Sample(T First, int Action, int Index, T Last);
}
