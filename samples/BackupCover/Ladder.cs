using Oracles;
using Oracles.Evaluation;
using Oracles.Exploration;
using Oracles.Simulation;

/// <summary>
/// A model on which one round is not enough. One action of 16 climbs the ladder, and any other jumps off onto the prize. Once off
/// the ladder, the prize is at best a coin flip. So the best way to the prize at a step is to climb until the step before.
/// </summary>
internal static class Ladder
{
    public const int Horizon = 7;

    private const int Actions = 16;
    private const int Climb = 1;

    /// <summary>Its states, which are in plain view, are the ladder, the prize and the ground.</summary>
    public static BlockMdp<int> Mdp { get; } =
        new(new(Horizon, [1, 0, 0], [OnLadder, OffLadder, OffLadder]), Emission.From((_, state, _) => state));

    /// <summary>So few candidates seldom include the next rung, which is then as good as truncated away.</summary>
    public static PrintedSetting Setting { get; } = new() { Samples = 500, TestObservations = 2, Candidates = 4 };

    private static double[][] OnLadder => Rows(ifClimbing: [1, 0, 0], otherwise: [0, 1, 0]);

    private static double[][] OffLadder => Rows(ifClimbing: [0, 0, 1], otherwise: [0, 0.5, 0.5]);

    /// <summary>The last step at which one of the policies is sure to be on the ladder.</summary>
    public static int HighestRung(PolicyCover<int> cover) =>
        cover.Policies.Max(policy =>
            Visitation.Of(Mdp.Model, Visitation.Project(policy, Mdp, samples: 1)).Count(visits => visits[0] == 1)
        );

    /// <summary>The best chance of the prize at the last step.</summary>
    public static double Prize(PolicyCover<int> cover) => CoverEvaluation.Of(cover, Mdp, samples: 8).Achieved[Horizon - 1][1];

    private static double[][] Rows(double[] ifClimbing, double[] otherwise) =>
        [.. Enumerable.Range(0, Actions).Select(action => action == Climb ? ifClimbing : otherwise)];
}
