using Oracles.Numerics;
using Oracles.Planning;
using static System.FormattableString;

namespace Oracles.Exploration;

/// <summary>Judges a default run from what it saw: which steps are in doubt, and which it cannot vouch for.</summary>
/// <param name="steps">Indexed from 1.</param>
/// <param name="hasChoices">False with one action, where every policy is as good as any other.</param>
/// <param name="epsilon">The tolerance.</param>
internal sealed class RunReport<T>(StepState<T>[] steps, bool hasChoices, double epsilon)
{
    // A gap is the worst of many policies' regrets, so it lies some deviations above their means.
    private const double Deviations = 3;

    // Decoders that misplace a few percent of real images stay below this.
    private const double MostImpurity = 0.1;

    private readonly double[] _shortfalls = new double[steps.Length];

    private IEnumerable<int> LaterSteps => Enumerable.Range(2, steps.Length - 2);

    /// <summary>Whether the transition out of a step seems to have lost a state, which would ruin every later step.</summary>
    public bool IsAlarming(int step, int attempt)
    {
        static double Hardest(Frontier<T> frontier) => frontier.Plans.Select(plan => plan.Reach).DefaultIfEmpty(1).Min();
        (double before, double after) = (Hardest(steps[step].Frontier), Hardest(steps[step + 1].Frontier));

        // A sharp fall in reach may be real, or may be two states taken for one. More samples tell which.
        return hasChoices && ((IsBlind(step + 1) && !IsBlind(step)) || (after < 0.75 * before && before > 0.5 && attempt < 3));
    }

    /// <summary>Whether some action on the way into a step was tried too seldom.</summary>
    public bool IsStarved(int step) => hasChoices && steps[step - 1].Doubt.Total > epsilon;

    /// <summary>Estimates each step's shortfall, and returns how much each transition is to blame.</summary>
    public double[] Assess(OracleContext context)
    {
        double[] blame = new double[steps.Length - 2];
        (double Mean, double Variance)[][][] regrets = Workers.Map(blame.Length, context, index =>
            Array.ConvertAll(steps[index + 2].Frontier.Plans, plan => plan.Regrets())
        );
        foreach (int step in LaterSteps)
        {
            _shortfalls[step] = regrets[step - 2]
                .Max(regret => regret.Sum(part => part.Mean) + (Deviations * Math.Sqrt(regret.Sum(part => part.Variance))));
            blame[step - 2] += steps[step - 1].Doubt.Total + (FellShort(step) && !FellShort(step - 1) ? epsilon : 0);
            for (int transition = 0; transition < step - 1; transition++)
            {
                blame[transition] += regrets[step - 2].Max(regret => regret[transition].Mean) / (blame.Length - transition);
            }
        }

        return blame;
    }

    /// <summary>
    /// Whether another round is pointless. A run that was granted episodes uses them unless it is well within ε.
    /// </summary>
    public bool IsSettled(bool capped) =>
        !hasChoices
        || (
            _shortfalls.Max() <= (capped ? epsilon / 4 : epsilon / 2)
            && !LaterSteps.Any(step => IsStarved(step) || FellShort(step))
        );

    public IEnumerable<string> Warnings() =>
        !hasChoices
            ? []
            :
            [
                .. StepList.Warn(
                    LaterSteps.Where(IsStarved),
                    "some actions were tried too seldom on the way in, so states may be lost. Give the run more episodes."
                ),
                .. StepList.Warn(
                    LaterSteps.Where(IsBlind),
                    "the observations did not depend on the state and action before. Unless the environment is like that, states were lost: give the run more episodes, a higher bound on states, or an oracle that can decode them."
                ),
                .. StepList.Warn(
                    LaterSteps.Where(FellShort),
                    "a policy reached its target less often than predicted. The oracle may be confusing states, or the bound on states may be too low."
                ),
                .. StepList.Warn(
                    LaterSteps.Where(IsConfused),
                    "observations that were taken for one state behaved differently by how they were reached. The bound on states may be too low, or the oracle may be confusing states."
                ),
                .. StepList.Warn(
                    LaterSteps.Where(step => _shortfalls[step] > epsilon),
                    Invariant(
                        $"sampling noise may leave a policy up to {_shortfalls.Max():0.00} short of the best, which is more than {epsilon}. Give the run more episodes."
                    )
                ),
            ];

    public LearnedStep Describe(int step, long queries)
    {
        if (step == 1)
        {
            return new(1, 0, [new(1, [])]);
        }

        (Frontier<T> from, StepModel<T> model) = (steps[step - 1].Frontier, steps[step - 1].Model);
        double[] reach = from.Reach;
        double Entry(int[] origin, int[] target)
        {
            double[] goal = [.. Enumerable.Range(0, model.Clusters).Select(cluster => target.Contains(cluster) ? 1.0 : 0)];
            double[] best = [.. model.Dynamics.Select(row => Greedy.Best(row, goal).Value)];
            return origin.Sum(cluster => reach[cluster] * Greedy.Expectation(model.Mixing[cluster], best))
                / Math.Max(1e-300, origin.Sum(cluster => reach[cluster]));
        }

        return new(
            step,
            queries,
            [
                .. steps[step]
                    .Frontier.Plans.Select(plan => new LearnedCluster(
                        plan.Reach,
                        [.. from.Targets.Select(origin => Entry(origin, plan.Target))]
                    )),
            ]
        );
    }

    private bool IsConfused(int step) =>
        steps[step].Verdict.HasFlag(Verdict.FarExceeded) || steps[step].Model?.Impurity > Math.Max(MostImpurity, 2 * epsilon);

    private bool IsBlind(int step) => steps[step].Frontier.Plans.Length == 1;

    private bool FellShort(int step) => steps[step].FellShort;
}
