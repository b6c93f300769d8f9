using Microsoft.Extensions.Logging;
using Oracles.Planning;
using Oracles.Reductions;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>
/// HOMER (Misra et al. 2020), a baseline: at each step it learns abstract states by telling real transitions from imposters, and
/// finds a policy for each by PSDP. It needs a bound on the states, and never vouches for its cover.
/// </summary>
/// <typeparam name="T">The observation type.</typeparam>
/// <param name="oracle">The oracle. One-context regressions go to it too, through <see cref="OneTwo{T}"/>.</param>
/// <param name="setting">Null takes the sizes from the request.</param>
/// <param name="logger">Hears of each step and warning.</param>
public sealed class Homer<T>(ITwoContextRegression<T> oracle, BaselineSetting? setting = null, ILogger? logger = null)
    : IRewardFreeRL<T>
{
    // Episodes for each state and action at one step of PSDP: twice what the lock of horizon 10 needs.
    private const int NeededPerPair = 16;

    private readonly ITwoContextRegression<T> _oracle = Guard.NotNull(oracle);
    private readonly OneTwo<T> _oneContext = new(oracle) { KeepsOrder = true };
    private readonly BaselineSetting _setting = setting ?? new();

    /// <inheritdoc/>
    public ExplorationResult<T> Explore(IEpisodicEnvironment<T> environment, ExplorationRequest request, OracleContext context)
    {
        ArgumentNullException.ThrowIfNull(context);
        var run = new BaselineRun<T>(environment, _setting, request, logger);
        return run.Run(
            (covers, samples, composes) => Extend(run, covers, samples, composes, context.Split("step", covers.Horizon)),
            costAt: step => 1 + (_setting.PlanningShare * run.States * step),
            NeededPerPair / _setting.PlanningShare
        );
    }

    private IPolicy<T>[] Extend(BaselineRun<T> run, PolicyCover<T> covers, int samples, bool composes, OracleContext context)
    {
        int step = covers.Horizon;
        int actions = run.Sampler.ActionCount;

        // Transitions under Unif(Ψ_h) ∘ Unif(A). Departure: the actions have equal shares, and each is a dataset.
        int perAction = Math.Max(1, samples / actions);
        IPolicy<T>[] rollIns = RollIn.Mixture(covers[step], [], perAction * actions, context.Seed);
        var draw = new Draw<T>(rollIns, step, step + 1) { Actions = InBlocks(perAction, actions) };
        T[][] seen = run.Sampler.Play(draw, context.Split("transitions")).Observations;
        T[][] before = [.. seen[0].Chunk(perAction)];
        T[][] after = [.. seen[1].Chunk(perAction)];

        // f̂(x, a, x′), by square loss. Departure: an imposter's x′ is drawn from the same sample, as in the authors' code.
        RandomStream random = context.Seed.Split("imposters").CreateStream();
        TwoContextData<T> Contrast(T[] first, T[] real)
        {
            T[] second = [.. real, .. random.GetItems(seen[1], perAction)];
            int[] order = [.. Enumerable.Range(0, second.Length)];
            random.Shuffle(order);
            return new(
                Array.ConvertAll(order, pair => first[pair % perAction]),
                Array.ConvertAll(order, pair => second[pair]),
                Array.ConvertAll(order, pair => pair < perAction ? 1.0 : 0)
            );
        }

        IJointPairPredictor<T> kinematics = Guard.Fitted(
            _oracle.FitJointly([.. before.Zip(after, Contrast)], context.Split("fit"))
        );

        // φ̂, the backward abstraction, and R_i(x′) = 1{φ̂(x′) = i}. Departure: no forward one, which the cover does not use.
        T[] mixed = [.. seen[1]];
        random.Shuffle(mixed);
        ICellDecoder<T> decoder = run.Decoder(kinematics, seen[0], mixed, context.Seed.Split("decoder"));
        IPredictor<T> Reward(int state) =>
            new Predictor.OnlyOutput<T>(
                new CellPredictor<T>(decoder, [.. Enumerable.Range(0, decoder.Cells).Select(cell => cell == state ? 1.0 : 0)])
            );
        int[] states = [.. decoder.Decode(mixed).Distinct().Order()];
        if (composes)
        {
            return Compose(rollIns, before, [.. after.Select(next => decoder.Decode(next))], states, context.Split("compose"));
        }

        // Departure: PSDP's contextual bandit problem is solved by regression, with one fit for all actions.
        int planned = Math.Max(1, (int)(_setting.PlanningShare * samples / actions));
        var psdp = new Psdp<T>(
            (rollOuts, _, call) =>
            {
                OneContextData<T> data = rollOuts(InBlocks(planned, actions), call);
                OneContextData<T> Block(int action) =>
                    new(data.Contexts.Slice(action * planned, planned), data.Labels.Slice(action * planned, planned));
                return _oneContext.FitJointly([.. Enumerable.Range(0, actions).Select(Block)], call.Split("fit"));
            }
        );
        return Array.ConvertAll(states, state =>
            psdp.Optimize(run.Sampler, Reward(state), covers, [], context.Split("psdp", state))
        );
    }

    // The authors' greedy policy search: the best last action for each state, after the roll-in that it serves best.
    private IPolicy<T>[] Compose(IPolicy<T>[] rollIns, T[][] before, int[][] entered, int[] states, OracleContext context)
    {
        OneContextData<T> Entries(int action, int state) =>
            new(before[action], Array.ConvertAll(entered[action], cell => cell == state ? 1.0 : 0));
        IJointPredictor<T> chances = _oneContext.FitJointly(
            [.. Enumerable.Range(0, before.Length).SelectMany(_ => states, Entries)],
            context
        );
        double[] predictions = new double[rollIns.Length * chances.Outputs];
        chances.Predict([.. before.SelectMany(block => block)], predictions);
        ILookup<IPolicy<T>, double[]> rows = rollIns
            .Zip(predictions.Chunk(chances.Outputs))
            .ToLookup(each => each.First, each => each.Second);

        IPolicy<T> Reaching(int state)
        {
            double[] values = Array.ConvertAll(states, other => other == state ? 1.0 : 0);
            var prefix = (GreedyPolicy<T>)rows.MaxBy(own => own.Average(row => Greedy.Best(row, values).Value))!.Key;
            return new GreedyPolicy<T>(prefix.ActionCount, [.. prefix.Rules, new(chances, values)]);
        }

        return Array.ConvertAll(states, Reaching);
    }

    private static int[] InBlocks(int perAction, int actions) =>
        [.. Enumerable.Range(0, perAction * actions).Select(episode => episode / perAction)];
}
