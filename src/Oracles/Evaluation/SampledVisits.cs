using MathNet.Numerics.Statistics;
using Oracles.Numerics;
using Oracles.Simulation;

namespace Oracles.Evaluation;

internal readonly record struct Estimate(double Mean, double Error);

/// <summary>Visiting probabilities of policies that see only observations.</summary>
internal static class SampledVisits
{
    // The recursion runs once on each independent share of the samples, and their spread gives the standard error.
    private const int Folds = 8;

    /// <summary>Runs a recursion on each fold, with its share of the samples and its own seed.</summary>
    public static TResult[] InFolds<TResult>(int samples, OracleContext context, Func<int, OracleContext, TResult> run)
    {
        int share = (Guard.AtLeast(samples, Folds) + Folds - 1) / Folds;
        return Workers.Map(Folds, context, fold => run(share, context.Split("evaluation", fold)));
    }

    /// <summary>The mean and standard error of each entry of the folds' tables.</summary>
    public static Estimate[][] Combine(double[][][] folds)
    {
        double[] values = new double[folds.Length];
        Estimate Entry(int row, int column)
        {
            for (int fold = 0; fold < values.Length; fold++)
            {
                values[fold] = folds[fold][row][column];
            }

            return new(values.Average(), ArrayStatistics.StandardDeviation(values) / Math.Sqrt(Folds));
        }

        return [.. folds[0].Select((entries, row) => entries.Select((_, column) => Entry(row, column)).ToArray())];
    }

    /// <summary>For each policy, the distribution of the state at its step.</summary>
    public static double[][] AtSteps<T>(
        (IPolicy<T> Policy, int Step)[] members,
        BlockMdp<T> mdp,
        int samples,
        OracleContext context
    )
    {
        double[][] visits = [.. members.Select(_ => mdp.Model.Initial.ToArray())];
        (double[] actions, double[] next) = (
            new double[mdp.Model.StateCount * mdp.ActionCount],
            new double[mdp.Model.StateCount]
        );
        for (int step = 1; members.Any(member => member.Step > step); step++)
        {
            context.CancellationToken.ThrowIfCancellationRequested();
            var sample = new StateSamples<T>(mdp, step, samples, context.Seed.Split("step", step));
            for (int index = 0; index < members.Length; index++)
            {
                if (members[index].Step > step)
                {
                    sample.Actions(members[index].Policy, visits[index], actions);
                    mdp.Model.Advance(step, visits[index], actions, next);
                    (visits[index], next) = (next, visits[index]);
                }
            }
        }

        return visits;
    }
}
