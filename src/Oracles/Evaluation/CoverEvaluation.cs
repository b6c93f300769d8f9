using Oracles.Simulation;

namespace Oracles.Evaluation;

/// <summary>
/// How well a cover reaches the hidden states of a known MDP. Tables are indexed <c>[step − 1][state]</c>.
/// </summary>
public sealed class CoverEvaluation
{
    private CoverEvaluation(double[][] best, int[] steps, Estimate[][] visits)
    {
        ILookup<int, Estimate[]> ends = steps.Zip(visits).ToLookup(member => member.First, member => member.Second);
        Estimate Highest(int step, int state) => ends[step].Select(end => end[state]).DefaultIfEmpty().MaxBy(end => end.Mean);
        Estimate[][] achieved = [.. best.Select((row, index) => row.Select((_, state) => Highest(index + 1, state)).ToArray())];
        Best = best;
        Achieved = [.. achieved.Select(row => Array.ConvertAll(row, estimate => estimate.Mean))];
        StandardErrors = [.. achieved.Select(row => Array.ConvertAll(row, estimate => estimate.Error))];
    }

    /// <summary>The highest visiting probability of any policy: exact in a Block MDP, and else sampled.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Best { get; }

    /// <summary>The highest visiting probability among the cover's policies for that step.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Achieved { get; }

    /// <summary>The standard error of each entry of <see cref="Achieved"/>.</summary>
    public IReadOnlyList<IReadOnlyList<double>> StandardErrors { get; }

    /// <summary>The largest <see cref="Best"/> − <see cref="Achieved"/>.</summary>
    public double Gap => GapAt(1);

    /// <summary>
    /// Samples each policy's actions in each state, then runs the exact forward recursion. These samples are not the
    /// run's episodes. Beside an exogenous process the states are the controlled ones, and each sample is a whole history.
    /// </summary>
    /// <param name="cover">The policies.</param>
    /// <param name="mdp">The model, with the emission to judge on.</param>
    /// <param name="context">The seed, threads and cancellation.</param>
    /// <param name="samples">Observations for each step and state.</param>
    public static CoverEvaluation Of<T>(PolicyCover<T> cover, BlockMdp<T> mdp, OracleContext? context = null, int samples = 2048)
    {
        (IPolicy<T> Policy, int Step)[] members = Members(cover, mdp);
        IEnumerable<double[][]> folds = SampledVisits.InFolds(samples, context ?? new(), (share, fold) =>
            mdp.Exogenous is null
                ? SampledVisits.AtSteps(members, mdp, share, fold)
                : ExogenousVisits.AtSteps(members, mdp, share, fold)
        );
        return new(Visitation.Best(mdp.Model), Array.ConvertAll(members, member => member.Step), SampledVisits.Combine(folds));
    }

    /// <summary>
    /// The same for the hidden states of a Generalized Block MDP. The paper asks less of a cover there: see <see cref="GapAt"/>.
    /// </summary>
    /// <param name="cover">The policies.</param>
    /// <param name="mdp">The model.</param>
    /// <param name="context">The seed, threads and cancellation.</param>
    /// <param name="samples">Observations after each step, state and action.</param>
    public static CoverEvaluation OfGeneralized<T>(
        PolicyCover<T> cover,
        GeneralizedBlockMdp<T> mdp,
        OracleContext? context = null,
        int samples = 2048
    ) => OfMixture(Members(cover, mdp), mdp, mdp.Mixture, context ?? new(), samples);

    /// <summary>
    /// The same for a Low-Rank MDP. From tables, its states are its observations. From a mixture, the state is the component that
    /// the observation was drawn from, and 0 at step 1.
    /// </summary>
    /// <param name="cover">The policies.</param>
    /// <param name="mdp">The model.</param>
    /// <param name="context">The seed, threads and cancellation.</param>
    /// <param name="samples">Observations for each step and state.</param>
    public static CoverEvaluation OfLowRank<T>(
        PolicyCover<T> cover,
        LowRankMdp<T> mdp,
        OracleContext? context = null,
        int samples = 2048
    ) => OfMixture(Members(cover, mdp), mdp, mdp.Mixture, context ?? new(), samples);

    /// <summary>The least ε for which this is an (α, ε)-policy cover: achieved ≥ α · best − ε everywhere.</summary>
    public double GapAt(double alpha)
    {
        Guard.Between(alpha, 0, 1);
        return Math.Max(
            0,
            Best.Zip(Achieved).Max(step => step.First.Zip(step.Second).Max(state => (alpha * state.First) - state.Second))
        );
    }

    internal static (IPolicy<T> Policy, int Step)[] Members<T>(PolicyCover<T> cover, IEpisodicEnvironment<T> mdp)
    {
        if (Guard.NotNull(cover).Horizon != Guard.NotNull(mdp).Horizon)
        {
            throw new ArgumentException(
                $"The cover has horizon {cover.Horizon}, but the environment has {mdp.Horizon}.",
                nameof(cover)
            );
        }

        return cover.ActionCount == mdp.ActionCount || mdp.Horizon == 1
            ? [.. Enumerable.Range(1, cover.Horizon).SelectMany(step => cover[step].Select(policy => (policy, step)))]
            : throw new ArgumentException(
                $"A policy has {cover.ActionCount} actions, but the environment has {mdp.ActionCount}.",
                nameof(cover)
            );
    }

    private static CoverEvaluation OfMixture<T>(
        (IPolicy<T> Policy, int Step)[] members,
        ObservableMdp<T> mdp,
        Mixture<T> mixture,
        OracleContext context,
        int samples
    )
    {
        (double[][] Best, double[][] Members)[] folds =
        [
            .. SampledVisits.InFolds(samples, context, (share, fold) =>
                new MixtureVisits<T>(mdp, mixture, share, fold).Run(members)
            ),
        ];
        Estimate[][] best = SampledVisits.Combine(Array.ConvertAll(folds, fold => fold.Best));
        return new(
            [.. best.Select(row => Array.ConvertAll(row, estimate => estimate.Mean))],
            Array.ConvertAll(members, member => member.Step),
            SampledVisits.Combine(Array.ConvertAll(folds, fold => fold.Members))
        );
    }
}
