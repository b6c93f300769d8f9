using Oracles.Evaluation;
using Oracles.Simulation;

namespace Oracles.Tests;

/// <summary>
/// Models whose observations also show the last action or the state before, as common wrappers make them. With P pasts, state s
/// after past p is numbered s P + p; the start has past 0.
/// </summary>
internal static class Pasts
{
    public const string LastAction = "last action";
    public const string Frames = "two frames";

    // The tables grow as the square of the states times the pasts.
    private const int MostStatesWithPasts = 100;

    /// <summary>A run on any family of models, on 2,000 to 20,000 episodes; null if it would be too large.</summary>
    public static RandomRun? Draw(int number)
    {
        RandomStream random = new Seed(number).Split("pasts").CreateStream();
        RandomRun run = RandomRun.DrawAny(number, random);
        (string look, double noise) = (random.Next(2) == 0 ? LastAction : Frames, 0.1 * random.Next(2));
        HiddenModel model = run.Mdp.Model;
        if (model.StateCount * Count(look, model) > MostStatesWithPasts)
        {
            return null;
        }

        return run with
        {
            Look = look,
            Mdp = Show(look, model, noise),
            Present = model,
            States = random.Next(2) == 0 ? model.StateCount : ExplorationRequest.AutoStates,
            Budget = Math.Clamp(4 * run.Budget, 2_000, 20_000),
        };
    }

    /// <summary>An observation is the state and its past, each one-hot.</summary>
    public static BlockMdp<RealVector> Show(string look, HiddenModel model, double noise = 0)
    {
        int pasts = Count(look, model);
        double[] Row(int step, int both, int action) =>
            TwoParts.With(look == LastAction ? action : both / pasts, pasts, [.. model.Transition(step, both / pasts, action)]);
        return TwoParts.Of(model, TwoParts.With(0, pasts, [.. model.Initial]), Row, noise);
    }

    /// <summary>The gap on the states of the model that <see cref="Show"/> was given, whatever their past.</summary>
    public static double Gap(PolicyCover<RealVector> cover, BlockMdp<RealVector> mdp, HiddenModel present, OracleContext context)
    {
        (IPolicy<RealVector> Policy, int Step)[] members = CoverEvaluation.Members(cover, mdp);
        double[][] best = Visitation.Best(present);
        double[][] shortfalls = Array.ConvertAll(best, step => step.ToArray());
        foreach ((int member, double[] visits) in SampledVisits.AtSteps(members, mdp, samples: 1024, context).Index())
        {
            int index = members[member].Step - 1;
            foreach ((int state, double[] byPast) in visits.Chunk(visits.Length / present.StateCount).Index())
            {
                shortfalls[index][state] = Math.Min(shortfalls[index][state], best[index][state] - byPast.Sum());
            }
        }

        return Math.Max(0, shortfalls.Max(step => step.Max()));
    }

    private static int Count(string look, HiddenModel model) => look == LastAction ? model.ActionCount : model.StateCount;
}
