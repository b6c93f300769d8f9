using Oracles.Planning;
using Oracles.Reductions;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>EPCE as printed: extends a policy cover by one step, from episodes and a two-context oracle.</summary>
/// <typeparam name="T">The observation type.</typeparam>
/// <param name="oracle">Reg.</param>
/// <param name="setting">n, m, N, γ and γ′.</param>
public sealed class Epce<T>(ITwoContextRegression<T> oracle, PrintedSetting setting)
{
    private readonly ITwoContextRegression<T> _oracle = Guard.NotNull(oracle);
    private readonly PrintedSetting _setting = Guard.Valid(setting, value => value.Faults());

    /// <summary>Returns Ψ_{h+1}.</summary>
    /// <param name="environment">The MDP.</param>
    /// <param name="covers">Ψ₁, …, Ψ_h; its horizon is h.</param>
    /// <param name="backupCover">Γ, which may be empty.</param>
    /// <param name="context">The tolerances for the oracle, and the seed.</param>
    public IReadOnlyList<IPolicy<T>> Extend(
        IEpisodicEnvironment<T> environment,
        PolicyCover<T> covers,
        IReadOnlyList<IPolicy<T>> backupCover,
        OracleContext context
    )
    {
        var sampler = new Sampler<T>(environment);
        RollIn.Check(sampler, covers, backupCover, mostSteps: sampler.Horizon - 1);
        return Extend(sampler, covers, backupCover, Guard.NotNull(context));
    }

    internal OuterLoop<T> InRounds() => new(Extend, _setting, kinematicsFits: 2);

    private List<IPolicy<T>> Extend(
        Sampler<T> sampler,
        PolicyCover<T> covers,
        IReadOnlyList<IPolicy<T>> backupCover,
        OracleContext context
    )
    {
        int step = covers.Horizon;
        int samples = _setting.Samples;

        // Rolls in to step h from ½(Unif(Ψ_h) + Unif(Γ)), then takes the given action or a uniform one.
        T[][] Sample(int count, int lastStep, OracleContext call, int? action = null)
        {
            IPolicy<T>[] rollIns = RollIn.Mixture(covers[step], backupCover, count, call.Seed);
            int[]? actions = action is int given ? [.. Enumerable.Repeat(given, count)] : null;
            return sampler.Play(new(rollIns, step, lastStep) { Actions = actions }, call).Observations;
        }

        // f̂(x, x′; a) tells real transitions from pairs whose x′ came from another episode.
        var kinematics = new IPairPredictor<T>[sampler.ActionCount];
        for (int action = 0; action < kinematics.Length; action++)
        {
            T[][] real = Sample(samples, step + 1, context.Split("real", action), action);
            T[] other = Sample(samples, step + 1, context.Split("other", action))[1];
            RandomStream coin = context.Seed.Split("labels", action).CreateStream();
            double[] labels = [.. other.Select(_ => coin.Next(2))];
            T[] second = [.. labels.Select((label, sample) => label == 1 ? real[1][sample] : other[sample])];
            kinematics[action] = Guard.Fitted(_oracle.Fit(new(real[0], second, labels), context.Split("fit", action)));
        }

        T[] testObservations = Sample(_setting.TestObservations, step, context.Split("tests"))[0];
        T[] candidates = Sample(_setting.Candidates, step + 1, context.Split("candidates"))[1];
        IJointPairPredictor<T> joint = new StackedPairPredictor<T>(kinematics);
        var psdp = new Psdp<T>(new OneTwo<T>(_oracle) { KeepsOrder = true }, samples);
        return
        [
            .. TentRewards
                .Choose(joint.FixFirst(testObservations), candidates, _setting, scale: 0.25)
                .Select((reward, centre) => psdp.Optimize(sampler, reward, covers, backupCover, context.Split("psdp", centre))),
        ];
    }
}
