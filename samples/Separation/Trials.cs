using Oracles;
using Oracles.Evaluation;
using Oracles.Exploration;
using Oracles.Simulation;

/// <summary>The chance of ending in state 1, and whether an explorer lost more than its tolerance and gave no warning.</summary>
internal sealed record Outcome(double Reach, bool IsSilentMiss = false);

internal static class Trials
{
    public const int Horizon = 6;
    public const int Budget = 20_000;
    public const int Seeds = 3;

    // A stack's layers spread over about 0.8√t of them each way, and the polynomial must enclose two deviations of that.
    public static int Degree(int dimension) => (4 * (int)Math.Round(1.6 * Math.Sqrt(dimension))) + 2;

    // The same size, actions and start as the hard lock, but each state is one blob wherever it is entered from.
    public static GeneralizedBlockMdp<double[]> BlockLock(HardLock hard, int dimension)
    {
        double[] Emit(int state, RandomStream random) =>
            [
                .. InterleavedStacks
                    .SampleNull(dimension, random)
                    .Select((value, index) => index > 0 ? value : (Math.Tanh(value) / 2) + (2 * state) - 1),
            ];
        return new(
            Horizon,
            2,
            2,
            random => Emit(random.Next(2), random),
            (_, point) => point[0] > 0 ? 1 : 0,
            (step, state, action, random) => Emit(state == 1 && action == hard.RightActions[step - 1] ? 1 : 0, random)
        );
    }

    public static Outcome Best(GeneralizedBlockMdp<double[]> mdp, Seed seed) => new(Uniform(mdp, seed).Best[Horizon - 1][1]);

    public static Outcome Chance(GeneralizedBlockMdp<double[]> mdp, Seed seed) =>
        new(Uniform(mdp, seed).Achieved[Horizon - 1][1]);

    public static Outcome OnFloats(GeneralizedBlockMdp<double[]> mdp, IOneContextRegression<RealVector> oracle, Seed seed) =>
        Explore(mdp, point => new RealVector(Array.ConvertAll(point, value => (float)value)), oracle, seed);

    public static Outcome Explore<T>(
        GeneralizedBlockMdp<double[]> mdp,
        Func<double[], T> view,
        IOneContextRegression<T> oracle,
        Seed seed
    )
    {
        var context = new OracleContext { Seed = seed };
        var request = new ExplorationRequest { States = 2, Episodes = Budget };
        ExplorationResult<T> result = new Pcr<T>(oracle).Explore(mdp.Select(view), request, context);
        var cover = new PolicyCover<double[]>(
            Enumerable.Range(1, Horizon).Select(step => result.Cover[step].Select(policy => new Viewing<T>(policy, view)))
        );
        var evaluation = CoverEvaluation.OfGeneralized(cover, mdp, context);
        return new(evaluation.Achieved[Horizon - 1][1], evaluation.Gap > context.Epsilon && result.Warnings.Count == 0);
    }

    private static CoverEvaluation Uniform(GeneralizedBlockMdp<double[]> mdp, Seed seed) =>
        CoverEvaluation.OfGeneralized(
            new(Enumerable.Repeat<IPolicy<double[]>[]>([Policy.Uniform<double[]>(2)], Horizon)),
            mdp,
            new() { Seed = seed }
        );

    private sealed class Viewing<T>(IPolicy<T> policy, Func<double[], T> view) : IPolicy<double[]>
    {
        public int ActionCount => policy.ActionCount;

        public void GetProbabilities(int step, ReadOnlySpan<double[]> observations, Span<double> probabilities) =>
            policy.GetProbabilities(step, [.. observations.ToArray().Select(view)], probabilities);
    }
}
