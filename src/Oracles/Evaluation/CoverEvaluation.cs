using Oracles.Simulation;

namespace Oracles.Evaluation;

/// <summary>
/// How well a cover reaches the hidden states of a known Block MDP. Tables are indexed <c>[step − 1][state]</c>.
/// </summary>
public sealed class CoverEvaluation
{
    private CoverEvaluation(double[][] best, double[][] achieved, double[][] errors) =>
        (Best, Achieved, StandardErrors) = (best, achieved, errors);

    /// <summary>The highest visiting probability of any policy. Exact.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Best { get; }

    /// <summary>The highest visiting probability among the cover's policies for that step.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Achieved { get; }

    /// <summary>The standard error of each entry of <see cref="Achieved"/>.</summary>
    public IReadOnlyList<IReadOnlyList<double>> StandardErrors { get; }

    /// <summary>The largest <see cref="Best"/> − <see cref="Achieved"/>.</summary>
    public double Gap => GapAt(1);

    /// <summary>
    /// Samples each policy's actions in each state, then runs the exact forward recursion. These samples are not the
    /// run's episodes.
    /// </summary>
    /// <param name="cover">The policies.</param>
    /// <param name="mdp">The model, with the emission to judge on.</param>
    /// <param name="context">The seed, threads and cancellation.</param>
    /// <param name="samples">Observations for each step and state.</param>
    public static CoverEvaluation Of<T>(PolicyCover<T> cover, BlockMdp<T> mdp, OracleContext? context = null, int samples = 2048)
    {
        if (Guard.NotNull(cover).Horizon != Guard.NotNull(mdp).Horizon)
        {
            throw new ArgumentException(
                $"The cover has horizon {cover.Horizon}, but the environment has {mdp.Horizon}.",
                nameof(cover)
            );
        }

        context ??= new();
        (IPolicy<T> Policy, int Step)[] members =
        [
            .. Enumerable.Range(1, cover.Horizon).SelectMany(step => cover[step].Select(policy => (policy, step))),
        ];
        var ends = members
            .Zip(SampledVisits.AtSteps(members, mdp, samples, context))
            .ToLookup(pair => pair.First.Step, pair => pair.Second);
        Estimate[][] achieved =
        [
            .. Enumerable
                .Range(1, cover.Horizon)
                .Select(step =>
                    Enumerable
                        .Range(0, mdp.Model.StateCount)
                        .Select(state =>
                            ends[step].Select(visits => visits[state]).DefaultIfEmpty().MaxBy(estimate => estimate.Mean)
                        )
                        .ToArray()
                ),
        ];
        return new(
            Visitation.Best(mdp.Model),
            [.. achieved.Select(row => Array.ConvertAll(row, estimate => estimate.Mean))],
            [.. achieved.Select(row => Array.ConvertAll(row, estimate => estimate.Error))]
        );
    }

    /// <summary>The least ε for which this is an (α, ε)-policy cover: achieved ≥ α · best − ε everywhere.</summary>
    public double GapAt(double alpha)
    {
        Guard.Between(alpha, 0, 1);
        return Math.Max(
            0,
            Best.Zip(Achieved).Max(step => step.First.Zip(step.Second).Max(state => (alpha * state.First) - state.Second))
        );
    }
}
