using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>EPCR as printed: extends a policy cover by one step, from resets and a one-context oracle.</summary>
/// <typeparam name="T">The observation type.</typeparam>
/// <param name="oracle">Reg.</param>
/// <param name="setting">n, m, N, γ and γ′.</param>
public sealed class Epcr<T>(IOneContextRegression<T> oracle, PrintedSetting setting)
{
    private readonly IOneContextRegression<T> _oracle = Guard.NotNull(oracle);
    private readonly PrintedSetting _setting = Guard.Valid(setting, value => value.Faults());

    /// <summary>Returns Ψ_{h+1}.</summary>
    /// <param name="environment">The MDP.</param>
    /// <param name="covers">Ψ₁, …, Ψ_h; its horizon is h.</param>
    /// <param name="backupCover">Γ, which may be empty.</param>
    /// <param name="context">The tolerances for the oracle, and the seed.</param>
    public IReadOnlyList<IPolicy<T>> Extend(
        IResetEnvironment<T> environment,
        PolicyCover<T> covers,
        IReadOnlyList<IPolicy<T>> backupCover,
        OracleContext context
    )
    {
        var sampler = new Sampler<T>(environment);
        RollIn.Check(sampler, covers, backupCover, mostSteps: sampler.Horizon - 1);
        return Extend(sampler, covers, backupCover, Guard.NotNull(context));
    }

    internal OuterLoop<T> InRounds() => new(Extend, _setting, kinematicsFits: _setting.TestObservations);

    private List<IPolicy<T>> Extend(
        Sampler<T> sampler,
        PolicyCover<T> covers,
        IReadOnlyList<IPolicy<T>> backupCover,
        OracleContext context
    )
    {
        int step = covers.Horizon;
        int pairs = _setting.TestObservations * sampler.ActionCount;
        using var tests = new TestObservations<T>(
            sampler,
            RollIn.Mixture(covers[step], backupCover, _setting.TestObservations, context.Seed),
            step,
            context.Split("tests")
        );
        (int[] Pairs, T[] Next) Sample(int count, OracleContext call)
        {
            RandomStream random = call.Seed.Split("pairs").CreateStream();
            int[] drawn = [.. Enumerable.Range(0, count).Select(_ => random.Next(pairs))];
            return (drawn, tests.Reset(drawn, call));
        }

        // ŵ(x′; i, a) tells whether x′ came from test observation i and action a. Departure: the dataset grows by ∪, not ∩.
        var kinematics = new IPredictor<T>[pairs];
        for (int pair = 0; pair < pairs; pair++)
        {
            (int[] drawn, T[] next) = Sample(_setting.Samples, context.Split("resets", pair));
            double[] labels = Array.ConvertAll(drawn, source => source == pair ? 1.0 : 0.0);
            kinematics[pair] = Guard.Fitted(_oracle.Fit(new(next, labels), context.Split("fit", pair)));
        }

        T[] candidates = Sample(_setting.Candidates, context.Split("candidates")).Next;
        var psdp = new Psdp<T>(_oracle, _setting.Samples);
        return
        [
            .. TentRewards
                .Choose(new StackedPredictor<T>(kinematics), candidates, _setting, scale: 1.0 / pairs)
                .Select((reward, centre) => psdp.Optimize(sampler, reward, covers, backupCover, context.Split("psdp", centre))),
        ];
    }
}
